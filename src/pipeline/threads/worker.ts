import { parentPort } from 'node:worker_threads';
import type { Strip } from '../../sheet/png/png.js';
import { messageOf, RigbakeError } from '../../support/errors.js';
import type { Request, Response } from './protocol.js';
import { Stage } from './stage.js';
import { TASKS, type Tools } from './tasks.js';

const stages = new Map<number, Stage>();
const stores = new Map<number, SharedArrayBuffer>();

async function perform({
  task,
  input,
  scene = -1,
  subject,
  store = -1,
  memory,
}: Extract<Request, { task: string }>): Promise<Response> {
  try {
    if (subject) stages.set(scene, new Stage(subject));
    if (memory) stores.set(store, memory);
    const run = TASKS[task] as (input: unknown, tools: Partial<Tools>) => unknown;
    return { output: await run(input, { stage: stages.get(scene), store: stores.get(store) }) };
  } catch (error) {
    return error instanceof RigbakeError
      ? { reason: error.reason, remedy: error.remedy, file: error.file }
      : { reason: messageOf(error) };
  }
}

parentPort?.on('message', async (request: Request) => {
  if ('release' in request) stages.delete(request.release);
  else {
    const response = await perform(request);
    // A strip's bytes have a buffer of their own, which moves instead of being copied.
    const moved =
      request.task === 'encodePageRows' && 'output' in response
        ? [(response.output as Strip).chunk.buffer as ArrayBuffer]
        : [];
    parentPort?.postMessage(response, moved);
  }
});
