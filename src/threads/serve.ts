import { parentPort } from 'node:worker_threads';
import { messageOf, RigbakeError } from '../support/errors.js';
import type { Failure, Request, Response } from './protocol.js';

/** What a thread can be asked to run, by name. Each takes one object. */
export type ThreadFunctions = Record<string, (input: never) => unknown>;

const transfers = new WeakMap<object, ArrayBuffer[]>();

/** Marks a function's result, so that these buffers of it move to the caller instead of being copied. */
export function transferring<Output extends object>(output: Output, buffers: ArrayBuffer[]): Output {
  transfers.set(output, buffers);
  return output;
}

function failureOf(error: unknown): Failure {
  return error instanceof RigbakeError
    ? { reason: error.reason, remedy: error.remedy, file: error.file }
    : { reason: messageOf(error) };
}

/** A thread's side of the pool: answers its calls. */
export function serve(functions: ThreadFunctions): void {
  const received = new Map<number, unknown>();
  parentPort?.on('message', async (request: Request) => {
    if ('forget' in request) {
      received.delete(request.forget);
      return;
    }
    const { name, input, references, arrivals } = request;
    const start = performance.now();
    for (const [id, value] of arrivals) received.set(id, value);
    for (const [key, id] of references) input[key] = received.get(id);
    try {
      const output = await functions[name](input as never);
      const response: Response = { output, busyMs: performance.now() - start };
      parentPort?.postMessage(response, transfers.get(Object(output)));
    } catch (error) {
      parentPort?.postMessage({ failure: failureOf(error), busyMs: performance.now() - start } satisfies Response);
    }
  });
}
