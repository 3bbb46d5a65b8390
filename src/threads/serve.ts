import { parentPort } from 'node:worker_threads';
import { messageOf, RigbakeError } from '../support/errors.js';
import type { SerializedError, WorkerRequest, WorkerResponse } from './protocol.js';

/** What a thread can be asked to run, by name. Each takes one object. */
export type ThreadFunctions = Record<string, (input: never) => unknown>;

const transfers = new WeakMap<object, ArrayBuffer[]>();

/** Attaches a transfer list to a function's result, so that `buffers` move to the caller instead of being copied. */
export function withTransferList<Output extends object>(output: Output, buffers: ArrayBuffer[]): Output {
  transfers.set(output, buffers);
  return output;
}

function serializeError(error: unknown): SerializedError {
  return error instanceof RigbakeError
    ? { reason: error.reason, remedy: error.remedy, file: error.file }
    : { reason: messageOf(error) };
}

/** The worker's side of the pool: runs the requested functions and posts their results. */
export function serve(functions: ThreadFunctions): void {
  const received = new Map<number, unknown>();
  parentPort?.on('message', async (request: WorkerRequest) => {
    if ('release' in request) {
      received.delete(request.release);
      return;
    }
    const { name, input, sentOnceIds, newValues } = request;
    const start = performance.now();
    for (const [id, value] of newValues) received.set(id, value);
    for (const [key, id] of sentOnceIds) input[key] = received.get(id);
    try {
      const output = await functions[name](input as never);
      const response: WorkerResponse = { output, busyMs: performance.now() - start };
      parentPort?.postMessage(response, transfers.get(Object(output)));
    } catch (error) {
      parentPort?.postMessage({
        failure: serializeError(error),
        busyMs: performance.now() - start,
      } satisfies WorkerResponse);
    }
  });
}
