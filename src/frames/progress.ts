import { countFrames, type FrameSet } from './frame-set.js';

/** Returns a function that takes a count of newly finished frames, and reports the finished fraction of all frames. */
export function frameCounter(frameSets: FrameSet[], progress: (fraction: number) => void): (frames: number) => void {
  const total = countFrames(frameSets.flatMap(({ clips }) => clips));
  let done = 0;
  return (frames) => {
    done += frames;
    progress(Math.min(1, done / total));
  };
}
