// All tracks of a clip share one error budget, measured in rig space on what the bones carry.
import { keyedGroupTest } from '../../rig/clip-queries.js';
import type { Clip } from '../../rig/clips.js';
import type { SolvedTrack } from '../../rig/solved-ik.js';
import { keyTicksOf, wrapsAt } from '../sample-times.js';
import { type SamplingContext, sampleJoints } from './clip-samples.js';
import { WIDER_BETWEEN_FRAMES } from './corridors.js';
import { CurveSpans } from './curve-spans.js';
import { holdSingularFrames } from './singular-frames.js';
import { isMoved, TrackFitter, type TrackTarget } from './track-fitter.js';

/**
 * `limit` is the fraction of the tolerance that all tracks may use together, and `share` the fraction of that for one
 * channel. The first round gives every track some room. In the second, the largest track goes first and takes what is
 * left. Its limit leaves room for a runtime's 32-bit floats. A third round would save under 1% more.
 */
const ROUNDS = [
  { limit: 0.7, share: 0.5 },
  { limit: 0.97, share: 2 },
];
/** The fraction of a clip's work that sampling takes. */
const SAMPLING_SHARE = 0.25;

export interface ClipRequest {
  clip: Clip;
  /** The joints that get keys, parents first. */
  joints: number[];
  requiredFrames(bone: number): number[];
  /** The fraction of the tolerance that the fit may use at a tick. */
  toleranceFactorAt(tick: number): number;
  progress(fraction: number): void;
}

function targetsOf({ solver, layout }: SamplingContext, { clip, joints, requiredFrames }: ClipRequest): TrackTarget[] {
  const isKeyed = keyedGroupTest(clip);
  return joints.flatMap((bone) => {
    const sourceRest = solver.armature.bones[bone].rest;
    const bakedRest = solver.rest.get(bone) ?? sourceRest;
    return layout.groups.map((group) => {
      const hasOwnKeys = isKeyed(bone, group);
      return { bone, group, sourceRest, bakedRest, hasOwnKeys, requiredFrames: requiredFrames(bone) };
    });
  });
}

/** Solves a clip's joints, and fits few keys to them. */
export async function fitClip(
  sampling: SamplingContext,
  request: ClipRequest,
): Promise<{ tracks: SolvedTrack[]; curveSaving: number }> {
  const { kinematics, layout, tolerance, pause } = sampling;
  const { clip, joints, toleranceFactorAt, progress } = request;
  const samples = await sampleJoints(sampling, clip, joints, (done) => progress(SAMPLING_SHARE * done));
  const isTweened = layout.timing === 'tweened-frames';
  const reached = samples.filter(({ tick }) => !wrapsAt(clip, tick));
  if (isTweened) holdSingularFrames(reached, kinematics, WIDER_BETWEEN_FRAMES * tolerance);
  const { rate } = clip.clock;
  const ticks = samples.map(({ tick }) => tick);
  const keyTicks = keyTicksOf(samples, rate, layout);
  const curves = layout.curves && new CurveSpans(layout.curves, ticks, keyTicks, rate);
  const context = { curves, samples, ticks, keyTicks, rate, loops: clip.loops, kinematics, layout, tolerance };
  const tracks = targetsOf(sampling, request)
    .filter((target) => isMoved(target, context))
    .map((target) => new TrackFitter(target, context));

  for (const [round, { limit, share }] of ROUNDS.entries()) {
    const budget = {
      limits: ticks.map((tick) => (limit * tolerance * toleranceFactorAt(tick)) / kinematics.segments),
      share,
    };
    // Curves come last, unless they are the only way to follow the motion between frames.
    const usesCurves = round > 0 || isTweened;
    const order = round === 0 ? tracks : tracks.toSorted((first, second) => second.cost - first.cost);
    for (const [at, track] of order.entries()) {
      track.improve(budget, usesCurves);
      progress(SAMPLING_SHARE + ((1 - SAMPLING_SHARE) * (round + (at + 1) / order.length)) / ROUNDS.length);
      await pause();
    }
  }
  if (isTweened) for (const track of tracks) track.flattenHarmfulCurves();
  const curveSaving = tracks.reduce((sum, track) => sum + track.curveSaving, 0);
  return { tracks: tracks.flatMap((track) => track.result() ?? []), curveSaving };
}
