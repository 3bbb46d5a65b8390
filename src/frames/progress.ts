import { countFrames, type FrameSet } from './frame-set.js';

/** Returns a function that takes a count of newly finished frames, and reports the share of all that is done. */
export function frameCounter(frameSets: FrameSet[], progress: (share: number) => void): (frames: number) => void {
  const total = countFrames(frameSets.flatMap(({ clips }) => clips));
  let done = 0;
  return (frames) => {
    done += frames;
    progress(Math.min(1, done / total));
  };
}
