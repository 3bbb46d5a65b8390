import { disinherit } from '../pose/inherit.js';
import { sampleClip } from '../pose/sampler.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { Solver } from '../pose/solver.js';
import type { Clip, Track } from '../rig/clips.js';
import { LINEAR } from '../rig/defaults.js';
import { type Transform, wrap } from '../rig/geometry.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { ChannelGroup, KeyLayout, SolvedArmature, SolvedIk, SolvedTrack } from '../rig/solved-ik.js';
import { gap, trace, wholeFrames } from './compare.js';
import { DenseTrack, reduceKeys } from './reduce.js';

/** A change of a channel below this is rounding noise. */
const UNCHANGED = 1e-7;
const NUDGE = 1e-3;
/** Pixels. Even a joint that moves no art keeps its angle about right. */
const SHORTEST_LEVER = 10;

function differs(first: Transform, second: Transform, group: ChannelGroup): boolean {
  return group.some((channel) => Math.abs(first[channel] - second[channel]) > UNCHANGED);
}

function keysOf({ bone, group, values, kept }: DenseTrack): SolvedTrack {
  return { bone, group, keys: kept.map((tick) => ({ tick, value: values[tick] })) };
}

function withTracks(clip: Clip, solved: SolvedTrack[]): Clip {
  const tracks = solved.flatMap(({ bone, group, keys }) =>
    group.map((channel): Track => {
      return {
        target: 'bones',
        index: bone,
        channel,
        keys: keys.map(({ tick, value }) => ({ tick, value: value[channel], curve: LINEAR })),
      };
    }),
  );
  const kept = clip.timelines.map(({ clock, tracks: own }) => ({
    clock,
    tracks: own.filter(({ target }) => target !== 'ik'),
  }));
  // A later track overrides an earlier one on the same channel.
  return { ...clip, timelines: [...kept, { clock: clip.clock, tracks }] };
}

class ArmatureBaker {
  readonly rest = new Map<number, Transform>();
  denseKeys = 0;
  private readonly armature: Armature;
  private readonly joints: number[];
  private readonly solver: Solver;

  constructor(
    private readonly rig: Rig,
    private readonly index: number,
    private readonly layout: KeyLayout,
  ) {
    this.armature = rig.armatures[index];
    this.joints = [...new Set(this.armature.ik.flatMap(({ bones }) => bones))];
    this.solver = new Solver(this.armature, new SkinLookup(this.armature));
    for (const [at, { solved, own }] of this.solveAt(undefined, 0).entries()) {
      this.rest.set(this.joints[at], { ...solved, rotation: own.rotation + wrap(solved.rotation - own.rotation) });
    }
  }

  bakeClip(clipIndex: number, tolerance: number): SolvedTrack[] {
    const times = wholeFrames(this.armature.clips[clipIndex]).slice(0, this.layout.keysEnd ? undefined : -1);
    const tracks = this.denseTracks(this.armature.clips[clipIndex], times);
    if (tracks.length === 0) return [];
    const expected = trace(this.rig, this.index, clipIndex, times);
    for (const track of tracks) track.levers = this.leversOf(track, tracks, clipIndex, times, expected);
    reduceKeys(tracks, tolerance, () =>
      this.traceWith(tracks.map(keysOf), clipIndex, times).map((points, frame) => gap(points, expected[frame])),
    );
    this.denseKeys += tracks.length * times.length;
    return tracks.map(keysOf);
  }

  /** For each joint: the local transform that gives the solved pose, and the one that the clip itself has. */
  private solveAt(clip: Clip | undefined, time: number): { solved: Transform; own: Transform }[] {
    const sample = sampleClip(this.armature, clip, time);
    const { bones } = this.solver.solve(sample);
    return this.joints.map((joint) => {
      const bone = this.armature.bones[joint];
      return {
        solved: disinherit(bone, bones[joint], bones[bone.parent], sample.bones[joint]),
        own: sample.bones[joint],
      };
    });
  }

  /** A group that IK leaves alone, at rest and in the clip, keeps its own keys. */
  private denseTracks(clip: Clip, times: number[]): DenseTrack[] {
    const frames = times.map((time) => this.solveAt(clip, time));
    return this.joints.flatMap((joint, at) => {
      const own = this.armature.bones[joint].rest;
      const rest = this.rest.get(joint) ?? own;
      let { rotation } = rest;
      const values = frames.map((frame) => {
        rotation += wrap(frame[at].solved.rotation - rotation);
        return { ...frame[at].solved, rotation };
      });
      const isMoved = (group: ChannelGroup): boolean =>
        differs(rest, own, group) ||
        frames.some(({ [at]: { solved, own } }) =>
          differs({ ...solved, rotation: own.rotation + wrap(solved.rotation - own.rotation) }, own, group),
        );
      return this.layout.groups.filter(isMoved).map((group) => new DenseTrack(joint, group, values));
    });
  }

  private traceWith(tracks: SolvedTrack[], clipIndex: number, times: number[]): number[][] {
    const { armature, rig, index } = this;
    const bones = armature.bones.map((bone, at) => ({ ...bone, rest: { ...bone.rest, ...this.rest.get(at) } }));
    const clips = armature.clips.with(clipIndex, withTracks(armature.clips[clipIndex], tracks));
    return trace(
      { ...rig, armatures: rig.armatures.with(index, { ...armature, bones, clips, ik: [] }) },
      index,
      clipIndex,
      times,
    );
  }

  /** Nudges each channel in the middle of the clip, and sees how far the art moves. */
  private leversOf(
    track: DenseTrack,
    all: DenseTrack[],
    clipIndex: number,
    times: number[],
    expected: number[][],
  ): number[] {
    const frame = times.length >> 1;
    return track.group.map((channel) => {
      const still = all.map(({ bone, group, values }) => {
        const value =
          bone === track.bone ? { ...values[frame], [channel]: values[frame][channel] + NUDGE } : values[frame];
        return { bone, group, keys: [{ tick: 0, value }] };
      });
      const lever = gap(this.traceWith(still, clipIndex, [times[frame]])[0], expected[frame]) / NUDGE;
      return Math.max(Number.isFinite(lever) ? lever : 0, channel === 'x' || channel === 'y' ? 1 : SHORTEST_LEVER);
    });
  }
}

export interface IkBake {
  solved: SolvedIk;
  /** With a key on every frame, and after reduction. */
  denseKeys: number;
  keys: number;
}

/** Solves every chain into keys. `pause` is awaited after each clip, with the share that is done. */
export async function solveIk(
  rig: Rig,
  layout: KeyLayout,
  tolerance: number,
  pause: (share: number) => Promise<void>,
): Promise<IkBake> {
  const bake: IkBake = { solved: [], denseKeys: 0, keys: 0 };
  for (const [index, { clips }] of rig.armatures.entries()) {
    const baker = new ArmatureBaker(rig, index, layout);
    const solved: SolvedArmature = { rest: baker.rest, clips: [] };
    for (const clip of clips.keys()) {
      solved.clips.push(baker.rest.size > 0 ? baker.bakeClip(clip, tolerance) : []);
      await pause((index + (clip + 1) / clips.length) / rig.armatures.length);
    }
    bake.solved.push(solved);
    bake.denseKeys += baker.denseKeys;
    bake.keys += solved.clips.flat().reduce((sum, { keys }) => sum + keys.length, 0);
  }
  return bake;
}

/** IK holds a joint's angle against a parent that physics moves; keys cannot. */
export function physicsReachesIk({ bones, ik }: Armature): boolean {
  return ik.some((chain) =>
    chain.bones.some((joint) => {
      for (let bone = joint; bone >= 0; bone = bones[bone].parent) {
        const { sway = 0, rotationDamping = 0 } = bones[bone].physics ?? {};
        if (sway > 0 || rotationDamping > 0) return true;
      }
      return false;
    }),
  );
}
