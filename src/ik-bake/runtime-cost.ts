// Estimates what an update costs a runtime. The unit is applying one short timeline. The figures were fitted to the
// update times of Spine's JavaScript runtime, which docs/bake-ik.md lists.
import { keyedGroupTest, tracksOf } from '../rig/clip-queries.js';
import type { Constraint } from '../rig/constraints.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { KeyLayout, SolvedArmature } from '../rig/solved-ik.js';
import { getOrCreate } from '../support/get-or-create.js';

/** A runtime may search a timeline from its start, and then this many keys cost as much as applying it. */
const KEYS_PER_UNIT = 40;
const PATH_COST = { fixed: 24, perBone: 2 };
/** For each bone of any other constraint. */
const BONE_COST = 3;

function costOf({ kind, bones }: Constraint): number {
  return kind === 'path' ? PATH_COST.fixed + PATH_COST.perBone * bones.length : BONE_COST * bones.length;
}

/** By bone: what its baked timelines cost more than those which they replace, in the average clip. */
function addedCosts({ clips }: Armature, solved: SolvedArmature): Map<number, number> {
  const costs = new Map<number, number>();
  for (const [index, tracks] of solved.clips.entries()) {
    const isKeyed = keyedGroupTest(clips[index]);
    for (const { bone, group, keys } of tracks) {
      const added = (keys.length > 0 ? 1 + keys.length / KEYS_PER_UNIT : 0) - Number(isKeyed(bone, group));
      costs.set(bone, (costs.get(bone) ?? 0) + added / clips.length);
    }
  }
  return costs;
}

/** If the keys are likely to cost more than the constraints that they replace: those at fault, the dearest first. */
export function costlyConstraints(armature: Armature, solved: SolvedArmature): Constraint[] {
  const added = addedCosts(armature, solved);
  const constraints = [...solved.replaced.values()];
  const movers = new Map<number, number>();
  for (const bone of constraints.flatMap(({ bones }) => bones)) movers.set(bone, (movers.get(bone) ?? 0) + 1);
  const losses = constraints.map((constraint) => ({
    constraint,
    loss: constraint.bones.reduce(
      (sum, bone) => sum + (added.get(bone) ?? 0) / (movers.get(bone) ?? 1),
      -costOf(constraint),
    ),
  }));
  if (losses.reduce((sum, { loss }) => sum + loss, 0) <= 0) return [];
  const sorted = losses.filter(({ loss }) => loss > 0).sort((first, second) => second.loss - first.loss);
  // Beside a constraint that costs much, those that cost next to nothing are not worth keeping.
  return sorted.filter(({ loss }) => loss >= sorted[0].loss / 10).map(({ constraint }) => constraint);
}

/** The keys in a rig's clips. Channels that a format keys together, such as x and y or a colour, count once. */
export function countKeys({ armatures }: Rig, { groups }: KeyLayout): number {
  let count = 0;
  for (const clip of armatures.flatMap(({ clips }) => clips)) {
    const ticksByTimeline = new Map<string, Set<number>>();
    for (const track of tracksOf(clip)) {
      const channel = 'channel' in track ? track.channel : '';
      const group = groups.findIndex((names) => track.target === 'bones' && names.some((name) => name === channel));
      const kind = track.target === 'bones' && group < 0 ? channel : `${group} ${channel === 'attachment'}`;
      const ticks = getOrCreate(
        ticksByTimeline,
        `${track.target} ${'index' in track ? track.index : ''} ${kind}`,
        () => new Set(),
      );
      for (const { tick } of track.keys) ticks.add(tick);
    }
    for (const { size } of ticksByTimeline.values()) count += size;
  }
  return count;
}
