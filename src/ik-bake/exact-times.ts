import { TICK_EPSILON, withClocks } from '../pose/clock.js';
import { tracksOf } from '../rig/clip-queries.js';
import type { Clip } from '../rig/clips.js';
import type { Rig } from '../rig/rig.js';

/** The clock rounds a tick that is this near a whole frame, which must not put it before a key at the same time. */
const CLOCK_ROUNDING = 2 * TICK_EPSILON;

function withExactEnd(clip: Clip): Clip {
  const { slack, period } = clip.clock;
  if (!slack) return clip;
  const lastKey = tracksOf(clip).reduce((last, { keys }) => Math.max(last, keys.at(-1)?.tick ?? 0), 0);
  const end = lastKey > period - slack ? lastKey : period;
  return withClocks(clip, (clock) => ({ ...clock, period: end, passes: 1, slack: CLOCK_ROUNDING }));
}

/**
 * The rig as a runtime plays it. rigbake takes a Spine key at 0.4667 s to lie on frame 14, as the editor does, but a
 * runtime reaches that key just after the frame. Such clips also hold their end here instead of looping.
 */
export function withExactTimes(rig: Rig): Rig {
  const armatures = rig.armatures.map((armature) => ({ ...armature, clips: armature.clips.map(withExactEnd) }));
  return { ...rig, armatures };
}
