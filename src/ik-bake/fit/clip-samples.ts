import type { Clip } from '../../rig/clips.js';
import { wrapAngle } from '../../rig/geometry.js';
import type { KeyLayout } from '../../rig/solved-ik.js';
import { enforce, type Limits } from '../../support/limits.js';
import type { JointSolver } from '../joint-solver.js';
import { firstSampleTimes, midpointTime, type SampleTime, secondsAt } from '../sample-times.js';
import type { Kinematics, PoseSample } from './kinematics.js';

/** Every gap between two frames is halved this many times. */
const MIN_HALVINGS = 2;
/** A source that flickers between two solutions gets no more samples than about this between two frames. */
const MAX_SAMPLES_IN_GAP = 64;
/** A gap is halved further while interpolation across it strays by more than this many tolerances, and pixels. */
const MAX_INTERPOLATION_ERROR = { tolerances: 2, pixels: 0.05 };

export type Sample = SampleTime & PoseSample;

export interface SamplingContext {
  solver: JointSolver;
  kinematics: Kinematics;
  layout: KeyLayout;
  /** In pixels. */
  tolerance: number;
  limits: Limits;
  /** Awaited regularly, so that the bake of a long clip can be cancelled. */
  pause(): Promise<void>;
}

/** Makes each joint's rotation continuous over time, starting within half a turn of its rest rotation. */
function unwrapRotations(samples: Sample[], { solver, kinematics }: SamplingContext, joints: number[]): void {
  for (const joint of joints) {
    const at = kinematics.offsetOf(joint, 'rotation');
    let rotation = solver.rest.get(joint)?.rotation ?? 0;
    for (const { exact, keyed, fitted } of samples) {
      rotation += wrapAngle(exact[at] - rotation);
      keyed[at] += rotation - exact[at];
      exact[at] = fitted[at] = rotation;
    }
  }
}

/**
 * Samples a clip on its frames and, where runtimes play between them, densely enough that a straight line joins any two
 * neighbours. `progress` gets the fraction that is done.
 */
export async function sampleJoints(
  context: SamplingContext,
  clip: Clip,
  joints: number[],
  progress: (fraction: number) => void,
): Promise<Sample[]> {
  const { solver, kinematics, layout, tolerance, limits, pause } = context;
  const maxError = Math.max(MAX_INTERPOLATION_ERROR.tolerances * tolerance, MAX_INTERPOLATION_ERROR.pixels);
  const samples: Sample[] = [];
  const sampleAt = ({ tick, isFrame, isJump, isExact }: SampleTime): Sample => {
    // Listing the fields gives all samples one hidden class. Spread copies would slow down every later read.
    const { exact, keyed, fitted, matrices, anchors } = kinematics.capture(solver.solveAt(clip, secondsAt(clip, tick)));
    return { tick, isFrame, isJump, isExact, exact, keyed, fitted, matrices, anchors };
  };
  const addBetween = (from: Sample, to: Sample, halvings: number, maxCount: number): void => {
    const time = midpointTime(from, to, clip.clock.rate, layout);
    if (!time) return;
    const middle = sampleAt(time);
    const fraction = (middle.tick - from.tick) / (to.tick - from.tick);
    const halves =
      halvings < MIN_HALVINGS ||
      (samples.length < maxCount && kinematics.interpolationError(from, middle, to, fraction) > maxError);
    if (halves) addBetween(from, middle, halvings + 1, maxCount);
    samples.push(middle);
    if (halves) addBetween(middle, to, halvings + 1, maxCount);
  };

  const times = firstSampleTimes(clip, layout);
  for (const [at, time] of times.entries()) {
    const sample = sampleAt(time);
    if (at > 0) addBetween(samples[samples.length - 1], sample, 1, samples.length + MAX_SAMPLES_IN_GAP);
    samples.push(sample);
    // Where keys may lie at any time, the `frames` limit does not bound the samples.
    if (layout.timing === 'seconds')
      enforce(
        limits,
        'keys',
        (samples.length / 2 ** MIN_HALVINGS) * solver.armature.bones.length,
        'Look for a stray key',
      );
    progress(at / times.length);
    await pause();
  }
  unwrapRotations(samples, context, joints);
  return samples;
}
