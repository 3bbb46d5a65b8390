import type { Clip } from '../rig/clips.js';
import { wrap } from '../rig/geometry.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { ChannelGroup, KeyLayout, SolvedTrack } from '../rig/solved-ik.js';
import type { BoneValues } from '../rig/values.js';
import { withTracks } from './baked-armature.js';
import { blame, ROUNDING_NOISE } from './blame.js';
import { type JointSolver, type SolvedJoint, turnedNear } from './joint-solver.js';
import { gap, type Tracer } from './landmarks.js';
import { DenseTrack, reduceKeys } from './reduce.js';
import { ascending, firstTicks, halfwayTicks, isJump, secondsAt } from './ticks.js';

/** A change of a channel below this is rounding noise. */
const UNCHANGED = 1e-7;
const NUDGE = 1e-3;
/** Pixels. Even a joint that moves no art keeps its angle about right. */
const SHORTEST_LEVER = 10;
/** Radians between two keys, where a bone turns the short way: safely less than half a turn. */
const WIDEST_SHORT_TURN = 3;

function differs(first: BoneValues, second: BoneValues, group: ChannelGroup): boolean {
  return group.some((channel) => Math.abs(first[channel] - second[channel]) > UNCHANGED);
}

export interface BakeSetting {
  rig: Rig;
  /** The armature's place in the rig. */
  armature: number;
  solver: JointSolver;
  layout: KeyLayout;
  trace: Tracer;
  /** Pixels. */
  tolerance: number;
}

/** Solves one clip into keys or, with the index -1, only checks the rest pose. */
export class ClipBaker {
  /** Where the clip is solved, ascending. */
  ticks: number[] = [];
  private tracks: DenseTrack[] = [];
  private readonly samples = new Map<number, { joints: SolvedJoint[]; landmarks: Float64Array }>();
  private readonly source: Armature;
  private readonly clip: Clip | undefined;

  constructor(
    private readonly setting: BakeSetting,
    private readonly index: number,
  ) {
    this.source = setting.rig.armatures[setting.armature];
    this.clip = this.source.clips[index];
    this.solveAt(this.clip ? firstTicks(this.clip, setting.layout) : [0]);
  }

  get denseKeys(): number {
    return this.tracks.length * this.ticks.length;
  }

  /** The replaced constraints that even a key on every tick fails to reproduce. */
  inexactConstraints(): number[] {
    const { solver, tolerance } = this.setting;
    const { replaced } = solver;
    if (replaced.size === 0) return [];
    const [tick] = this.strayTicks(this.ticks, Math.max(tolerance, ROUNDING_NOISE));
    if (tick === undefined) return [];
    const seconds = secondsAt(this.clip, tick);
    return blame({ source: this.source, baked: this.baked(this.keys()), clip: this.index, seconds }, replaced);
  }

  /** Solves halfway between all ticks, and halfway again for as long as straight lines stray there. */
  subdivide(): void {
    if (!this.clip || this.tracks.length === 0) return;
    let added = halfwayTicks(this.clip, this.ticks, () => true);
    while (added.length > 0) {
      this.sample(added);
      const strays = new Set(this.strayTicks(added, this.setting.tolerance));
      this.solveAt(added);
      added = halfwayTicks(this.clip, this.ticks, (tick) => strays.has(tick));
    }
  }

  reducedKeys(): SolvedTrack[] {
    const { tracks, ticks } = this;
    if (tracks.length === 0) return [];
    for (const track of tracks) track.levers = this.leversOf(track);
    reduceKeys(tracks, this.setting.tolerance, (samples) =>
      this.errorsAt(
        this.keys(),
        samples.map((sample) => ticks[sample]),
      ),
    );
    return this.keys();
  }

  private sample(ticks: number[]): void {
    const { rig, armature, solver, trace } = this.setting;
    const landmarksAt = trace(rig, armature, this.index);
    for (const tick of ticks.filter((tick) => !this.samples.has(tick))) {
      const joints = solver.solveAt(this.clip, secondsAt(this.clip, tick));
      this.samples.set(tick, { joints, landmarks: Float64Array.from(landmarksAt(tick)) });
    }
  }

  private solveAt(ticks: number[]): void {
    this.sample(ticks);
    this.ticks = ascending([...this.ticks, ...ticks]);
    // A slider lays its clip over any other, so keys added to that clip would act twice.
    const isLaidOver = this.source.constraints.some((other) => other.kind === 'slider' && other.clip === this.index);
    this.tracks = this.clip && !isLaidOver ? this.denseTracks() : [];
  }

  /** A group that the constraints leave alone, at rest and in the clip, keeps its own keys. */
  private denseTracks(): DenseTrack[] {
    const { solver, layout } = this.setting;
    return [...solver.rest].flatMap(([bone, rest], joint) => {
      const samples = this.ticks.flatMap((tick) => this.samples.get(tick)?.joints[joint] ?? []);
      let { rotation } = rest;
      const values = samples.map(({ solved }) => {
        rotation += wrap(solved.rotation - rotation);
        return { ...solved, rotation };
      });
      const isMoved = (group: ChannelGroup): boolean =>
        differs(rest, this.source.bones[bone].rest, group) ||
        samples.some(({ solved, keyed }) => differs(turnedNear(solved, keyed), keyed, group));
      return layout.groups.filter(isMoved).map((group) => {
        const widestTurn = layout.turnsShortWay && group.includes('rotation') ? WIDEST_SHORT_TURN : Infinity;
        return new DenseTrack(bone, group, this.ticks, values, widestTurn);
      });
    });
  }

  private keys(): SolvedTrack[] {
    const { clip, ticks } = this;
    if (!clip) return [];
    const mayHold = this.setting.layout.keysBetweenFrames;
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
    const { baked } = this.setting.solver;
    return this.clip ? { ...baked, clips: baked.clips.with(this.index, withTracks(this.clip, tracks)) } : baked;
  }

  /** Pixels, at ticks that have been sampled. */
  private errorsAt(tracks: SolvedTrack[], ticks: number[]): number[] {
    const { rig, armature, trace } = this.setting;
    const baked = { ...rig, armatures: rig.armatures.with(armature, this.baked(tracks)) };
    const landmarksAt = trace(baked, armature, this.index);
    return ticks.map((tick) => gap(landmarksAt(tick), this.samples.get(tick)?.landmarks ?? []));
  }

  private strayTicks(ticks: number[], tolerance: number): number[] {
    const errors = this.errorsAt(this.keys(), ticks);
    return ticks.filter((_, at) => errors[at] > tolerance);
  }

  /** Nudges each channel in the middle of the clip, and sees how far the art moves. */
  private leversOf(track: DenseTrack): number[] {
    const middle = this.ticks.length >> 1;
    return track.group.map((channel) => {
      const still = this.tracks.map(({ bone, group, values: { [middle]: value } }) => {
        const nudged = bone === track.bone ? { ...value, [channel]: value[channel] + NUDGE } : value;
        return { bone, group, rate: 1, keys: [{ tick: 0, value: nudged }] };
      });
      const lever = this.errorsAt(still, [this.ticks[middle]])[0] / NUDGE;
      return Math.max(Number.isFinite(lever) ? lever : 0, channel === 'x' || channel === 'y' ? 1 : SHORTEST_LEVER);
    });
  }
}
