import type { Clip } from '../rig/clips.js';
import { wrapAngle } from '../rig/geometry.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { ChannelGroup, KeyLayout, SolvedTrack } from '../rig/solved-ik.js';
import type { BoneValues } from '../rig/values.js';
import { enforce, type Limits } from '../support/limits.js';
import { withTracks } from './baked-armature.js';
import { type JointSolver, type SolvedJoint, withRotationNear } from './joint-solver.js';
import { DenseTrack, reduceKeys } from './key-reduction.js';
import { maxDistance, type PointSampler } from './point-sampler.js';
import { ascending, firstTicks, isJump, midpointTicks, secondsAt, toleranceFactorAt } from './sample-ticks.js';
import { findUnbakeableConstraints, ROUNDING_NOISE } from './unbakeable-constraints.js';

/** A change of a channel below this is rounding noise. */
const UNCHANGED = 1e-7;
/** The step of the finite difference that measures a channel's sensitivity. */
const DIFFERENCE_STEP = 1e-3;
/** Pixels for each unit of rotation, scale or shear. This keeps a joint roughly right even if it moves no art. */
const MIN_SENSITIVITY = 10;
/** The largest rotation between two keys, in radians, where rotation takes the shortest arc. It is safely below π. */
const MAX_SHORTEST_ARC = 3;
const TICKS_BETWEEN_PAUSES = 200;

function differs(first: BoneValues, second: BoneValues, group: ChannelGroup): boolean {
  return group.some((channel) => Math.abs(first[channel] - second[channel]) > UNCHANGED);
}

export interface BakeContext {
  rig: Rig;
  /** The armature's index in the rig. */
  armature: number;
  solver: JointSolver;
  layout: KeyLayout;
  pointSampler: PointSampler;
  /** The largest allowed deviation, in pixels. */
  tolerance: number;
  limits: Limits;
  /** Awaited regularly, so that the bake of a long clip can be cancelled. */
  pause(): Promise<void>;
}

/** Bakes one clip's constraints into keys. With the clip index -1, it only checks the rest pose. */
export class ClipBaker {
  /** The ticks at which the clip is sampled, ascending. */
  private ticks: number[] = [];
  private tracks: DenseTrack[] = [];
  private readonly samples = new Map<number, { joints: SolvedJoint[]; points: Float64Array }>();
  private readonly source: Armature;
  private readonly clip: Clip | undefined;

  constructor(
    private readonly context: BakeContext,
    private readonly index: number,
  ) {
    this.source = context.rig.armatures[context.armature];
    this.clip = this.source.clips[index];
  }

  get denseKeys(): number {
    return this.tracks.length * this.ticks.length;
  }

  /**
   * Solves the clip into a key on every tick. Returns the replaced constraints that even those keys cannot reproduce.
   */
  async solve(): Promise<number[]> {
    const { clip } = this;
    const { layout } = this.context;
    await this.addTicks(clip ? firstTicks(clip, layout) : [0]);
    const inexact = await this.inexactConstraints(this.ticks);
    if (inexact.length > 0 || !clip || !layout.keysBetweenFrames || this.tracks.length === 0) return inexact;
    return this.inexactConstraints(await this.subdivide(clip));
  }

  async reducedKeys(): Promise<SolvedTrack[]> {
    const { tracks, ticks } = this;
    if (tracks.length === 0) return [];
    for (const track of tracks) track.sensitivities = await this.sensitivitiesOf(track);
    await reduceKeys(tracks, this.context.tolerance, (samples) =>
      this.deviationsAt(
        this.keys(),
        samples.map((sample) => ticks[sample]),
      ),
    );
    return this.keys();
  }

  private async inexactConstraints(ticks: number[]): Promise<number[]> {
    const { solver, tolerance } = this.context;
    if (solver.replaced.size === 0 || this.source.bakedTogether) return [];
    const [tick] = await this.deviatingTicks(ticks, Math.max(tolerance, ROUNDING_NOISE));
    if (tick === undefined) return [];
    const seconds = secondsAt(this.clip, tick);
    return findUnbakeableConstraints(
      { source: this.source, baked: this.baked(this.keys()), clip: this.index, seconds },
      solver.replaced,
    );
  }

  /**
   * Samples halfway between all ticks, and subdivides further where linear interpolation deviates. Returns the new
   * ticks.
   */
  private async subdivide(clip: Clip): Promise<number[]> {
    const { tolerance } = this.context;
    const first = new Set(this.ticks);
    let added = midpointTicks(clip, this.ticks, () => true);
    while (added.length > 0) {
      await this.sample(added);
      const deviating = new Set(await this.deviatingTicks(added, tolerance));
      await this.addTicks(added);
      added = midpointTicks(clip, this.ticks, (tick) => deviating.has(tick));
    }
    return this.ticks.filter((tick) => !first.has(tick));
  }

  private async sample(ticks: number[]): Promise<void> {
    const { rig, armature, solver, pointSampler, layout, limits, pause } = this.context;
    const fresh = ticks.filter((tick) => !this.samples.has(tick));
    // The `frames` limit does not bound the samples between frames, so count those against `keys`.
    if (layout.keysBetweenFrames)
      enforce(limits, 'keys', (this.samples.size + fresh.length) * this.source.bones.length, 'Look for a stray key');
    const pointsAt = pointSampler(rig, armature, this.index);
    for (const [at, tick] of fresh.entries()) {
      if (at % TICKS_BETWEEN_PAUSES === 0) await pause();
      const joints = solver.solveAt(this.clip, secondsAt(this.clip, tick));
      this.samples.set(tick, { joints, points: Float64Array.from(pointsAt(tick)) });
    }
  }

  private async addTicks(ticks: number[]): Promise<void> {
    await this.sample(ticks);
    this.ticks = ascending([...this.ticks, ...ticks]);
    // A slider mixes its clip into every other clip, so keys added to the slider's clip would apply twice.
    const isSliderClip = this.source.constraints.some((other) => other.kind === 'slider' && other.clip === this.index);
    this.tracks = this.clip && !isSliderClip ? this.denseTracks() : [];
  }

  /**
   * A track for each channel group that the constraints change, at rest or in the clip. Other groups keep their keys.
   */
  private denseTracks(): DenseTrack[] {
    const { solver, layout } = this.context;
    return [...solver.rest].flatMap(([bone, rest], joint) => {
      const samples = this.ticks.flatMap((tick) => this.samples.get(tick)?.joints[joint] ?? []);
      let { rotation } = rest;
      const values = samples.map(({ solved }) => {
        rotation += wrapAngle(solved.rotation - rotation);
        return { ...solved, rotation };
      });
      const isMoved = (group: ChannelGroup): boolean =>
        differs(rest, this.source.bones[bone].rest, group) ||
        samples.some(({ solved, keyed }) => differs(withRotationNear(solved, keyed), keyed, group));
      return layout.groups.filter(isMoved).map((group) => {
        const maxRotation = layout.rotatesByShortestArc && group.includes('rotation') ? MAX_SHORTEST_ARC : Infinity;
        return new DenseTrack(bone, group, this.ticks, values, maxRotation);
      });
    });
  }

  private keys(): SolvedTrack[] {
    const { clip, ticks } = this;
    if (!clip) return [];
    const mayHold = this.context.layout.keysBetweenFrames;
    return this.tracks.map(({ bone, group, values, kept }) => ({
      bone,
      group,
      rate: clip.clock.rate,
      keys: kept.map((sample, at) => ({
        tick: ticks[sample],
        value: values[sample],
        holds: mayHold && at < kept.length - 1 && isJump(clip, ticks[sample], ticks[kept[at + 1]]),
      })),
    }));
  }

  private baked(tracks: SolvedTrack[]): Armature {
    const { baked } = this.context.solver;
    return this.clip ? { ...baked, clips: baked.clips.with(this.index, withTracks(this.clip, tracks)) } : baked;
  }

  /** The deviation in pixels that `tracks` give at each tick. The ticks must have been sampled. */
  private async deviationsAt(tracks: SolvedTrack[], ticks: number[]): Promise<number[]> {
    const { rig, armature, pointSampler, pause } = this.context;
    const baked = { ...rig, armatures: rig.armatures.with(armature, this.baked(tracks)) };
    const pointsAt = pointSampler(baked, armature, this.index);
    const errors: number[] = [];
    for (const [at, tick] of ticks.entries()) {
      if (at % TICKS_BETWEEN_PAUSES === 0) await pause();
      errors.push(maxDistance(pointsAt(tick), this.samples.get(tick)?.points ?? []));
    }
    return errors;
  }

  private async deviatingTicks(ticks: number[], tolerance: number): Promise<number[]> {
    const errors = await this.deviationsAt(this.keys(), ticks);
    return ticks.filter((tick, at) => errors[at] > tolerance * toleranceFactorAt(tick));
  }

  /**
   * Measures how many pixels the art moves for one unit of each channel, by a finite difference in the clip's middle.
   */
  private async sensitivitiesOf(track: DenseTrack): Promise<number[]> {
    const middle = this.ticks.length >> 1;
    const sensitivities: number[] = [];
    for (const channel of track.group) {
      const still = this.tracks.map(({ bone, group, values: { [middle]: value } }) => {
        const nudged = bone === track.bone ? { ...value, [channel]: value[channel] + DIFFERENCE_STEP } : value;
        return { bone, group, rate: 1, keys: [{ tick: 0, value: nudged }] };
      });
      const [error] = await this.deviationsAt(still, [this.ticks[middle]]);
      const minimum = channel === 'x' || channel === 'y' ? 1 : MIN_SENSITIVITY;
      sensitivities.push(Math.max(Number.isFinite(error) ? error / DIFFERENCE_STEP : 0, minimum));
    }
    return sensitivities;
  }
}
