import { channel } from 'node:diagnostics_channel';

/** The benchmark listens here. */
const stages = channel('rigbake:stage');

export async function timed<Result>(stage: string, work: () => Result | Promise<Result>): Promise<Result> {
  const start = performance.now();
  const result = await work();
  stages.publish({ stage, start, end: performance.now() });
  return result;
}
