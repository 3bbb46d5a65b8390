// Compares a baked rig, read back from its file, with its source.
import type { Pose } from '../pose/draw-list.js';
import type { Playback } from '../pose/playback.js';
import { Player } from '../pose/player.js';
import type { Clip } from '../rig/clips.js';
import { distance, lerp, round } from '../rig/geometry.js';
import type { Rig } from '../rig/rig.js';
import type { KeyLayout } from '../rig/solved-ik.js';
import { quote } from '../support/errors.js';
import { hasBakeable } from './kept-constraints.js';
import { frameTicks, secondsAt } from './sample-times.js';
import { drawnSkinSets } from './skin-sets.js';

/** The tolerance for equal durations, in seconds. Writing a 32-bit float as a decimal can change it slightly. */
const SAME_DURATION = 1e-5;
/** Multiples of this, modulo 1, spread evenly and never repeat. */
const GOLDEN_RATIO = 0.618034;
const STEPS_BETWEEN_FRAMES = 3;
/** A rig with nothing to bake is only converted or pruned, so about this many frames of each clip are enough. */
const SPOT_CHECKS = 8;

export interface ClipIndex {
  armature: number;
  /** -1 for the rest pose. */
  clip: number;
}

export interface Deviation extends ClipIndex {
  /** The distance between the source and the bake, in pixels. */
  error: number;
  tick: number;
}

/** Both rigs must have exact times. */
export interface Comparison {
  source: Rig;
  baked: Rig;
  /** By armature: the source's index of each bone of the baked rig. */
  sourceBones: number[][];
}

/** Players of the source and of the baked rig. A binary may list its skins in another order, so names decide. */
export function playersOf({ source, baked }: Comparison, playback: Playback): Player[] {
  const [own, others] = [source, baked].map(({ armatures }) => armatures[playback.armature].skins);
  const skins = playback.skins.map((skin) =>
    others[skin]?.name === own[skin].name ? skin : others.findIndex(({ name }) => name === own[skin].name),
  );
  return [new Player(source, playback), new Player(baked, { ...playback, skins })];
}

/** The deviation, in pixels, from which the user is warned. It is well over what the fit allows between frames. */
export function visibleError(tolerance: number): number {
  return Math.max(20 * tolerance, 1);
}

/** Where a deviation lies, for a message. */
export function describeMoment({ armatures }: Rig, { armature, clip, tick }: Deviation): string {
  const { name, clips } = armatures[armature];
  const moment = clip < 0 ? 'rest pose' : `clip ${quote(clips[clip].name)}, frame ${round(tick, 1)}`;
  return `armature ${quote(name)}, ${moment}`;
}

/** The largest distance between corresponding x, y pairs; infinite if the lists differ in length. */
export function maxDistance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  if (first.length !== second.length) return Infinity;
  let worst = 0;
  for (let at = 0; at < first.length; at += 2)
    worst = Math.max(worst, (first[at] - second[at]) ** 2 + (first[at + 1] - second[at + 1]) ** 2);
  return Math.sqrt(worst);
}

/** The furthest that any drawn vertex strays. Hit boxes, sockets and bones count too, since games use them. */
export function poseDistance(source: Pose, baked: Pose, sourceBones: number[]): number {
  if ((['draws', 'boxes', 'sockets'] as const).some((list) => source[list].length !== baked[list].length))
    return Infinity;
  let worst = 0;
  for (const [at, draw] of source.draws.entries()) {
    const other = baked.draws[at];
    if (draw.kind !== 'texture' || other.kind !== 'texture') continue;
    worst = Math.max(worst, maxDistance(draw.points, other.points));
    // Pruning may switch a clipping polygon off, and a convex hull may gain a corner by the slightest change.
    if (draw.clipping && draw.clipping.points.length === other.clipping?.points.length)
      worst = Math.max(worst, maxDistance(draw.clipping.points, other.clipping.points));
  }
  for (const [at, { points }] of source.boxes.entries())
    worst = Math.max(worst, maxDistance(points, baked.boxes[at].points));
  for (const [at, { matrix }] of source.sockets.entries())
    worst = Math.max(worst, distance(matrix, baked.sockets[at].matrix));
  for (const [at, bone] of sourceBones.entries())
    worst = Math.max(worst, distance(source.bones[bone], baked.bones[at]));
  return worst;
}

function worstOf(deviations: Deviation[]): Deviation {
  return deviations.reduce((worst, other) => (other.error > worst.error ? other : worst));
}

/**
 * Measures the deviation in the rest pose and on every whole frame, in all skins and without physics. It also measures
 * a few times between each two frames, with the skins taking turns. A clip keeps its last measurement.
 */
export class DeviationMeter {
  private readonly skinSets: number[][][];
  private readonly getsKeys: boolean;
  private readonly stepsBetween: number;
  private readonly results = new Map<string, { onFrames: Deviation[]; betweenFrames: Deviation }>();

  constructor(
    private readonly source: Rig,
    private readonly layout: KeyLayout,
    private readonly pause: () => Promise<void>,
  ) {
    this.skinSets = source.armatures.map(drawnSkinSets);
    this.getsKeys = source.armatures.some(hasBakeable);
    this.stepsBetween = this.getsKeys && layout.timing !== 'frames' ? STEPS_BETWEEN_FRAMES : 0;
  }

  /** The work of measuring all clips, in posed bones. */
  get work(): number {
    return this.allClips().reduce((sum, clip) => sum + this.workOf(clip), 0);
  }

  /** Measures some clips, or all. `progress` gets the fraction of that work which is done. */
  async measure(comparison: Comparison, clips = this.allClips(), progress: (fraction: number) => void): Promise<void> {
    const total = clips.reduce((sum, clip) => sum + this.workOf(clip), 0) || 1;
    let done = 0;
    for (const clip of clips) {
      await this.measureClip(comparison, clip, (fraction) => progress((done + fraction * this.workOf(clip)) / total));
      done += this.workOf(clip);
    }
  }

  worst(): Deviation {
    return worstOf(this.exceeding(-1));
  }

  exceeding(tolerance: number): Deviation[] {
    return [...this.results.values()].flatMap(({ onFrames }) => onFrames.filter(({ error }) => error > tolerance));
  }

  /** Undefined where runtimes play only whole frames, or where nothing is baked. */
  worstBetweenFrames(): Deviation | undefined {
    if (this.stepsBetween === 0) return undefined;
    return worstOf([...this.results.values()].map(({ betweenFrames }) => betweenFrames));
  }

  private allClips(): ClipIndex[] {
    return this.source.armatures.flatMap(({ clips }, armature) =>
      [-1, ...clips.keys()].map((clip) => ({ armature, clip })),
    );
  }

  private workOf({ armature, clip }: ClipIndex): number {
    const { clips, bones, slots } = this.source.armatures[armature];
    const poses = 2 * ((clips[clip]?.clock.period ?? 0) + 1) * (this.skinSets[armature].length + this.stepsBetween);
    return poses * (bones.length + slots.length);
  }

  private async measureClip(
    comparison: Comparison,
    at: ClipIndex,
    progress: (fraction: number) => void,
  ): Promise<void> {
    const { source, baked, sourceBones } = comparison;
    const { armature } = at;
    const [clip, bakedClip] = [source, baked].map((rig): Clip | undefined => rig.armatures[armature].clips[at.clip]);
    const keepsDuration = Math.abs((bakedClip?.duration ?? 0) - (clip?.duration ?? 0)) < SAME_DURATION;
    const players = this.skinSets[armature].map((skins) => playersOf(comparison, { ...at, skins }));
    const errorAt = (tick: number, [expected, actual]: Player[]): number =>
      poseDistance(expected.poseAt(secondsAt(clip, tick)), actual.poseAt(secondsAt(clip, tick)), sourceBones[armature]);
    const result = { onFrames: [] as Deviation[], betweenFrames: { ...at, tick: 0, error: 0 } };
    const frames = frameTicks(clip, this.layout);
    const ticks = this.getsKeys
      ? frames
      : frames.filter((_, frame) => frame % Math.ceil(frames.length / SPOT_CHECKS) === 0);
    for (const [frame, tick] of ticks.entries()) {
      const error = keepsDuration ? players.reduce((worst, pair) => Math.max(worst, errorAt(tick, pair)), 0) : Infinity;
      result.onFrames.push({ ...at, tick, error });
      for (let step = 0; frame + 1 < ticks.length && step < this.stepsBetween; step++) {
        const between = lerp(
          tick,
          ticks[frame + 1],
          (step + 0.05 + 0.9 * ((frame * GOLDEN_RATIO) % 1)) / this.stepsBetween,
        );
        const offFrame = errorAt(between, players[(frame + step) % players.length]);
        if (offFrame > result.betweenFrames.error) result.betweenFrames = { ...at, tick: between, error: offFrame };
      }
      progress(frame / ticks.length);
      await this.pause();
    }
    this.results.set(`${armature} ${at.clip}`, result);
  }
}
