import { Worker } from 'node:worker_threads';
import { require } from '../support/package.js';

/** Pixel buffers are freed only by garbage collection, and a small young generation makes V8 collect often. */
const YOUNG_GENERATION_MB = 4;

let prestartedWorker: Worker | undefined;

export function newWorker(): Worker {
  // The canvas would otherwise scan the system's fonts, of which rigbake uses none.
  return new Worker(require.resolve('#worker'), {
    env: { ...process.env, DISABLE_SYSTEM_FONTS_LOAD: '1' },
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}

/** Saves a prestarted worker for the next `startWorker`. While unused, the worker does not keep the process alive. */
export function keepForPool(worker: Worker): void {
  const forget = (): void => {
    if (prestartedWorker === worker) prestartedWorker = undefined;
  };
  worker.on('error', forget).on('exit', forget).unref();
  prestartedWorker = worker;
}

export function startWorker(): Worker {
  const worker = prestartedWorker ?? newWorker();
  prestartedWorker = undefined;
  worker.ref();
  return worker;
}
