import type { MeasuredArmature } from './measured.js';

/** Turns counts of finished frames into a share from 0 to 1. Each measured frame is drawn `times` times. */
export function frameCounter(
  armatures: MeasuredArmature[],
  times: number,
  progress: (share: number) => void,
): (frames: number) => void {
  const total = times * armatures.flatMap(({ clips }) => clips).reduce((sum, { frames }) => sum + frames.length, 0);
  let done = 0;
  return (frames) => {
    done += frames;
    progress(Math.min(1, done / total));
  };
}
