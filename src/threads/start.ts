import { Worker } from 'node:worker_threads';
import { require } from '../support/package.js';

/** Pixel buffers are freed only by a collection, and a small young generation makes those frequent. */
const YOUNG_GENERATION_MB = 4;

let early: Worker | undefined;

export function newWorker(): Worker {
  // The canvas would otherwise scan the system's fonts, of which rigbake uses none.
  return new Worker(require.resolve('#worker'), {
    env: { ...process.env, DISABLE_SYSTEM_FONTS_LOAD: '1' },
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}

/** Keeps a thread that began to load early for the first pool. If it is never used, it does not keep the process alive. */
export function keepForPool(worker: Worker): void {
  const forget = (): void => {
    if (early === worker) early = undefined;
  };
  worker.on('error', forget).on('exit', forget).unref();
  early = worker;
}

export function startWorker(): Worker {
  const worker = early ?? newWorker();
  early = undefined;
  worker.ref();
  return worker;
}
