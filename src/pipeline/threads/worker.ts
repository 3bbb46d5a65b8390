import { parentPort } from 'node:worker_threads';
import { messageOf, RigbakeError } from '../../rig/errors.js';
import type { Request, Response } from './protocol.js';
import { Stage } from './stage.js';
import { TASKS } from './tasks.js';

const stages = new Map<number, Stage>();

async function perform({ task, input, scene, subject }: Extract<Request, { task: string }>): Promise<Response> {
  try {
    if (scene !== undefined && subject) stages.set(scene, new Stage(subject));
    const run = TASKS[task] as (input: unknown, stage: Stage | undefined) => unknown;
    return { output: await run(input, stages.get(scene ?? -1)) };
  } catch (error) {
    return error instanceof RigbakeError
      ? { reason: error.reason, remedy: error.remedy, file: error.file }
      : { reason: messageOf(error) };
  }
}

parentPort?.on('message', async (request: Request) => {
  if ('release' in request) stages.delete(request.release);
  else parentPort?.postMessage(await perform(request));
});
