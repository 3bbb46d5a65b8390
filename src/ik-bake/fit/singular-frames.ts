import type { Sample } from './clip-samples.js';
import type { Kinematics } from './kinematics.js';

/** A frame is held if interpolating to the next one strays this many times as far as holding it does. */
const HOLD_ADVANTAGE = 4;

/**
 * Where a parent's scale starts from 0, its children's local values jump although the pose does not. If keys lie only
 * on frames, interpolating such values flings the art about. So this makes the samples after such a frame repeat it,
 * up to a jump on the next frame. A deviation below `minError` pixels is left alone.
 */
export function holdSingularFrames(samples: Sample[], kinematics: Kinematics, minError: number): void {
  const frames = [...samples.keys()].filter((at) => samples[at].isFrame);
  for (const [place, end] of frames.entries()) {
    const start = frames[place - 1] ?? end;
    if (end - start < 2) continue;
    const [from, middle, to] = [samples[start], samples[(start + end) >> 1], samples[end]];
    const tweened = kinematics.interpolationError(from, middle, to, (middle.tick - from.tick) / (to.tick - from.tick));
    if (
      tweened <= minError ||
      tweened <= HOLD_ADVANTAGE * kinematics.interpolationError(from, samples[end - 1], from, 0)
    )
      continue;
    for (const sample of samples.slice(start + 1, end)) {
      for (const values of ['exact', 'fitted', 'matrices'] as const) sample[values].set(from[values]);
      sample.anchors = from.anchors;
    }
    to.isJump = true;
  }
}
