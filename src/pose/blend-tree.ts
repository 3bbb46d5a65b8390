import type { ChildClip, Clip, Timeline } from '../rig/clips.js';
import type { Armature } from '../rig/rig.js';
import { clipsParentsFirst } from '../rig/validate.js';
import { getOrCreate } from '../support/get-or-create.js';
import { type Moment, readClock } from './clock.js';
import { valueAt } from './keyframes.js';

interface BlendNode {
  /** Normalised time, 0 to 1 over one pass. Absent for the root clip, which runs on real time. */
  progress?: number;
  parameter: number;
  /** Relative to the parent's weight. */
  weight: number;
  parent?: BlendNode;
}

export interface WeightedTimeline {
  timeline: Timeline;
  moment: Moment;
  weight: number;
}

/** The distance in the blend space that DragonBones assumes for a missing neighbour. */
const NO_NEIGHBOUR = 100;

/** The weights of the two children that lie on either side of `parameter` in a 1D blend space. */
function blendSpaceWeights(children: ChildClip[], parameter: number): Map<ChildClip, number> {
  let below: { child?: ChildClip; gap: number } = { gap: NO_NEIGHBOUR };
  let above: { child?: ChildClip; gap: number } = { gap: NO_NEIGHBOUR };
  for (const child of children) {
    if (child.position === undefined) continue;
    const gap = parameter - child.position;
    if (gap >= 0 && gap < below.gap) below = { child, gap };
    if (gap < 0 && -gap < above.gap) above = { child, gap: -gap };
  }
  const weights = new Map<ChildClip, number>();
  if (below.child) weights.set(below.child, above.gap / (below.gap + above.gap));
  if (above.child) weights.set(above.child, below.gap / (below.gap + above.gap));
  return weights;
}

function weightOf(playing: BlendNode): number {
  let weight = 1;
  for (let level: BlendNode | undefined = playing; level; level = level.parent) weight *= level.weight;
  return weight;
}

const clipOrderCache = new WeakMap<Armature, Clip[]>();

function parentsFirst(armature: Armature): Clip[] {
  return getOrCreate(clipOrderCache, armature, () => clipsParentsFirst(armature).map((index) => armature.clips[index]));
}

/** Flattens a blend tree into the timelines of a clip and all its descendants, each with its own time and weight. */
export function flattenBlendTree(armature: Armature, root: Clip, seconds: number): WeightedTimeline[] {
  const { clips } = armature;
  const playing = new Map<Clip, BlendNode>([[root, { parameter: 0, weight: 1 }]]);
  const timelines: WeightedTimeline[] = [];
  // `root` may be a copy with other clocks, and so be missing from the armature's clips.
  for (const clip of new Set([root, ...parentsFirst(armature)])) {
    const state = playing.get(clip);
    if (!state) continue;
    const momentOf = ({ clock }: Pick<Timeline, 'clock'>): Moment | undefined =>
      state.progress === undefined ? readClock(clock, seconds) : readClock(clock, state.progress * clip.duration, 1);

    const weight = weightOf(state);
    for (const timeline of weight === 0 ? [] : clip.timelines) {
      const moment = momentOf(timeline);
      if (moment) timelines.push({ timeline, moment, weight });
    }

    const now = momentOf(clip);
    if (!now) continue;
    const weights = clip.blends ? blendSpaceWeights(clip.children, state.parameter) : undefined;
    for (const child of clip.children) {
      const inner = playing.get(clips[child.clip]) ?? { progress: 0, parameter: 0, weight: 1, parent: state };
      playing.set(clips[child.clip], inner);
      if (child.progress) inner.progress = valueAt(child.progress, now);
      if (child.weight) inner.weight = valueAt(child.weight, now);
      if (child.parameter) inner.parameter = valueAt(child.parameter, now);
      if (weights && child.position !== undefined) inner.weight = weights.get(child) ?? 0;
    }
  }
  return timelines;
}
