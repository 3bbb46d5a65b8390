import { channel } from 'node:diagnostics_channel';

/** The benchmark subscribes to this channel for the time that each phase takes. */
const phases = channel('rigbake:phase');

export async function timed<Result>(phase: string, work: () => Result | Promise<Result>): Promise<Result> {
  const start = performance.now();
  const result = await work();
  phases.publish({ phase, start, end: performance.now() });
  return result;
}
