import type { Clip, Track } from '../../rig/clips.js';
import { makeClip, makeClock } from '../../rig/defaults.js';

/** A clip with no frames or no frame rate shows frame 0 as a still image. */
export function studioClip(
  name: string,
  timing: { fps: number; frames: number; loops: boolean },
  tracks: Track[],
): Clip {
  const { fps, frames, loops } = timing;
  const isStill = fps <= 0 || frames <= 0;
  // A clip that plays once stops on its last frame, even if keys lie beyond it.
  const clock = isStill ? makeClock(1, 0, 1) : makeClock(fps, loops ? frames : frames - 1, loops ? Infinity : 1);
  return makeClip(name, clock, {
    fps: fps > 0 ? fps : undefined,
    duration: isStill ? 0 : frames / fps,
    loops,
    includesClosingFrame: true,
    timelines: [{ clock, tracks }],
  });
}
