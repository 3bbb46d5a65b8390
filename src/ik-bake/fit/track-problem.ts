// Turns a track's corridors into the problem that the key fitter solves, with the rules for where keys must lie.
import { DEGREE } from '../../rig/geometry.js';
import type { BoneChannel, KeyLayout } from '../../rig/solved-ik.js';
import type { Sample } from './clip-samples.js';
import type { Corridor } from './corridors.js';
import type { CurveSpans } from './curve-spans.js';
import type { TrackProblem } from './fit-keys.js';
import type { Kinematics } from './kinematics.js';

/** The largest rotation between two keys where rotation takes the shortest arc. It leaves room for the corridor. */
const MAX_SHORTEST_ARC = 160 * DEGREE;

/** What all tracks of one clip share. */
export interface ClipContext {
  samples: Sample[];
  ticks: number[];
  keyTicks: number[];
  /** Ticks a second. */
  rate: number;
  loops: boolean;
  curves: CurveSpans | undefined;
  kinematics: Kinematics;
  layout: KeyLayout;
  /** In pixels. */
  tolerance: number;
}

interface TrackRequest {
  channels: BoneChannel[];
  /** One for each channel. */
  corridors: Corridor[];
  requiredFrames: number[];
  usesCurves: boolean;
}

export function trackProblem(
  context: ClipContext,
  { channels, corridors, requiredFrames, usesCurves }: TrackRequest,
): TrackProblem {
  const { samples, ticks, keyTicks, curves, loops, layout, tolerance } = context;
  const last = samples.length - 1;
  const required = new Set(requiredFrames.map((frame) => ticks.indexOf(frame)));
  const angles = layout.rotatesByShortestArc ? corridors[channels.indexOf('rotation')]?.exact : undefined;
  const isBlocked = (from: number, to: number): boolean =>
    to > from + 1 &&
    (required.has(to - 1) || (angles !== undefined && Math.abs(angles[to] - angles[from]) * DEGREE > MAX_SHORTEST_ARC));
  // A change that is no faster than the motion before it is no jump, although another bone may jump there.
  const jumpsAt = (at: number): boolean =>
    corridors.some(({ exact, sensitivity }) => {
      const slope = at > 1 ? (exact[at - 1] - exact[at - 2]) / (ticks[at - 1] - ticks[at - 2]) : 0;
      const [change, motion] = [exact[at] - exact[at - 1], slope * (ticks[at] - ticks[at - 1])];
      return (Math.abs(change) - 2 * Math.abs(motion)) * sensitivity[at] > tolerance;
    });
  return {
    ticks,
    keyTicks,
    corridors,
    curves: usesCurves ? curves : undefined,
    isBlocked,
    jumps: samples.map(({ isJump }, at) => isJump === true && jumpsAt(at)),
    lastRequired: Math.max(0, ...required),
    closesLoop:
      loops &&
      corridors.every(({ exact, sensitivity }) => Math.abs(exact[last] - exact[0]) * sensitivity[0] < tolerance / 10),
  };
}
