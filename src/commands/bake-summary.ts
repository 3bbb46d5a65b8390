// What the user is told about a baked rig.
import type { Messages, RigContext } from '../frames/context.js';
import { describeMoment, visibleError } from '../ik-bake/deviation.js';
import { hasBakeable, type Obstacle } from '../ik-bake/kept-constraints.js';
import { physicsReachesIk } from '../ik-bake/physics-reach.js';
import { keyedOffClipping } from '../ik-bake/prune/idle-clipping.js';
import { costlyConstraints, countKeys } from '../ik-bake/runtime-cost.js';
import { round } from '../rig/geometry.js';
import type { Rig } from '../rig/rig.js';
import { quote, quoteAll } from '../support/errors.js';
import { counted, formatBytes } from '../support/words.js';
import type { RigBake } from './bake-rig.js';

/** What `bake-ik` made of one rig. Paths are absolute. */
export interface BakedRigSummary {
  source: string;
  file: string;
  /** Of the skeleton's own file, without its images. */
  bytes: { before: number; after: number };
  keys: { before: number; after: number };
  /** The worst distances from the source that were measured, in pixels. */
  error: { onFrames: number; betweenFrames?: number };
  /** The constraints that stay, although keys could replace their kind. */
  kept: string[];
  /** What `prune` removed, and the slots whose clipping it keyed off in some clip. */
  removed: { bones: string[]; slots: string[]; clipping: string[] };
}

const OBSTACLE_REASONS: Record<Exclude<Obstacle, 'asked'>, string> = {
  skin: 'belong to a skin',
  slider: 'depend on a slider',
  physics: 'depend on physics',
  order: 'must run after other constraints that stay',
  inexact: 'give a pose that one set of keys cannot, as when it differs between skins',
};

function warnOfDifferences(
  source: Rig,
  { kept, solved, layering, worst }: RigBake,
  { settings, warn }: RigContext,
): void {
  for (const [obstacle, reason] of Object.entries(OBSTACLE_REASONS)) {
    const names = kept.flatMap((constraint) => (constraint.obstacle === obstacle ? constraint.name : []));
    if (names.length > 0) warn(`these constraints are kept, not baked, since they ${reason}: ${quoteAll(names)}`);
  }
  if (source.armatures.some((armature, index) => physicsReachesIk(armature, [...solved[index].replaced.values()]))) {
    warn(
      'physics turns an IK chain or its parent; baked joints follow that motion where IK would resist it, and the error is measured without physics',
    );
  }
  if (worst.betweenFrames && worst.betweenFrames.error > visibleError(settings.tolerance)) {
    warn(
      `between two frames it is off by ${worst.betweenFrames.error.toFixed(0)} px (${describeMoment(source, worst.betweenFrames)}), where a joint moves faster than its keys can follow; if that shows in the game, --keep that joint's constraint`,
    );
  }
  if (layering.length > 0) {
    const { upper, lower, error } = layering.reduce((most, other) => (other.error > most.error ? other : most));
    warn(
      `layered over another clip, ${quoteAll(layering.map((pair) => pair.upper))} will differ from the source, as ${quote(upper)} does over ${quote(lower)} by ${error.toFixed(0)} px; if the game layers them, --keep the constraints that both clips drive`,
    );
  }
  const costly = source.armatures.flatMap((armature, index) => costlyConstraints(armature, solved[index]));
  if (costly.length > 0) {
    warn(
      `the baked rig is likely to cost more than its source, because of the keys that replace ${quoteAll(costly.map(({ name }) => name))}; try --keep ${quote(costly[0].name)}`,
    );
  }
}

function removedParts({ armatures }: Rig, { prunings }: RigBake, note: Messages['note']): BakedRigSummary['removed'] {
  const namesOf = (list: 'bones' | 'slots'): string[] =>
    prunings.flatMap((pruning, index) => [...pruning[list]].map((part) => armatures[index][list][part].name));
  const [bones, slots] = [namesOf('bones'), namesOf('slots')];
  const clipping = prunings.flatMap(({ idleClipping }, index) => keyedOffClipping(armatures[index], idleClipping));
  // The lists are never cut short, since the game's code may look up any of these names.
  const list = (names: string[]): string => names.map(quote).join(', ');
  if (bones.length > 0) note(`removed ${counted(bones.length, 'bone')} with their timelines: ${list(bones)}`);
  if (slots.length > 0) note(`removed ${counted(slots.length, 'path slot')}: ${list(slots)}`);
  for (const { slot, clips } of clipping)
    note(
      `keyed the clipping of ${quote(slot)} off while it cuts nothing, in ${list(clips)}; layered clips are not considered`,
    );
  if (prunings.length > 0 && bones.length + slots.length + clipping.length === 0) note('it has nothing to prune');
  return { bones, slots, clipping: clipping.map(({ slot }) => slot) };
}

/** Gives the notes and warnings about a bake, and returns its figures. */
export function summarize(rig: RigContext, bake: RigBake): Omit<BakedRigSummary, 'source' | 'file'> {
  const { loaded, note } = rig;
  const [source, bytes] = [loaded.rig, loaded.source.bytes.length];
  warnOfDifferences(source, bake, rig);
  const [onFrames, betweenFrames] = [bake.worst.onFrames.error, bake.worst.betweenFrames?.error];
  const between = betweenFrames === undefined ? '' : ` on frames, and ${betweenFrames.toFixed(1)} px between them`;
  note(
    source.armatures.some(hasBakeable)
      ? `worst error ${onFrames.toFixed(3)} px${between}`
      : 'it has no IK or other constraint to bake',
  );
  const keys = { before: countKeys(source, bake.layout), after: countKeys(bake.baked, bake.layout) };
  note(
    `${counted(keys.before, 'key')} in ${formatBytes(bytes)} before, and ${keys.after} in ${formatBytes(bake.skeletonBytes)} after`,
  );
  return {
    bytes: { before: bytes, after: bake.skeletonBytes },
    keys,
    error: {
      onFrames: round(onFrames, 4),
      ...(betweenFrames !== undefined && { betweenFrames: round(betweenFrames, 4) }),
    },
    kept: bake.kept.map(({ name }) => name),
    removed: removedParts(source, bake, note),
  };
}
