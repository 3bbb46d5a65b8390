import { allAttachments, attachmentsOf, weightedBones } from '../../rig/attachment-queries.js';
import type { Attachment, Skinned } from '../../rig/attachments.js';
import { tracksOf } from '../../rig/clip-queries.js';
import type { OrderTrack } from '../../rig/clips.js';
import type { Constraint } from '../../rig/constraints.js';
import type { Pruning } from '../../rig/pruning.js';
import type { Armature } from '../../rig/rig.js';
import { uniqueBy } from '../../support/lists.js';
import { bonesOfConstraint } from '../kept-constraints.js';

/** The slots that hold a path and nothing else in any skin. A `null` entry may be a picture whose image is missing. */
function pathOnlySlots({ skins }: Armature): Set<number> {
  const withPath = new Set<number>();
  const withOther = new Set<number>();
  for (const [slot, list] of skins.flatMap(({ slots }) => [...slots])) {
    for (const entry of list) if (entry !== undefined) (entry?.kind === 'path' ? withPath : withOther).add(slot);
  }
  return new Set([...withPath].filter((slot) => !withOther.has(slot)));
}

/**
 * A draw-order folder permutes its slots among the positions that they hold. If another slot can lie between those
 * positions, each member decides on which side of that slot the others land. Returns the members of such folders.
 */
function slotsInSplitFolders({ clips }: Armature): number[] {
  const tracks = clips.flatMap(tracksOf).filter((track): track is OrderTrack => track.target === 'order');
  const reordersAll = tracks.some(({ folder, keys }) => !folder && keys.some(({ value }) => value.size > 0));
  const folders = uniqueBy(
    tracks.flatMap(({ folder }) => (folder ? [folder.toSorted((first, second) => first - second)] : [])),
    String,
  );
  const memberships = new Map<number, number>();
  for (const slot of folders.flat()) memberships.set(slot, (memberships.get(slot) ?? 0) + 1);
  const staysTogether = (folder: number[]): boolean =>
    !reordersAll && folder.every((slot, at) => slot === folder[0] + at && memberships.get(slot) === 1);
  return folders.filter((folder) => !staysTogether(folder)).flat();
}

/** The slots that the clips of sliders key, or whose paths they deform. */
function slotsOfSliders({ clips, skins }: Armature, constraints: Constraint[]): number[] {
  const played = new Set(constraints.flatMap((constraint) => (constraint.kind === 'slider' ? constraint.clip : [])));
  const tracks = [...played].flatMap((clip) => tracksOf(clips[clip]));
  const deforms = new Set(tracks.flatMap((track) => (track.target === 'deform' ? track.index : [])));
  const deformed = skins
    .flatMap(({ slots }) => [...slots])
    .filter(([, list]) => list.some((entry) => entry?.kind === 'path' && deforms.has(entry.deform)));
  return [
    ...tracks.flatMap((track) => (track.target === 'slots' ? track.index : [])),
    ...deformed.map(([slot]) => slot),
  ];
}

function unneededSlots(armature: Armature, constraints: Constraint[]): Set<number> {
  const { clips, slots } = armature;
  const inEvents = new Set(clips.flatMap(({ events }) => events.map(({ slot }) => slot)));
  const used = new Set([
    ...constraints.flatMap((constraint) => (constraint.kind === 'path' ? constraint.slot : [])),
    ...allAttachments(armature).flatMap((attachment) => (attachment.kind === 'clipping' ? attachment.endSlot : [])),
    ...clips.flatMap(({ actions }) => actions.flatMap((action) => action.slots ?? [])),
    ...slotsOfSliders(armature, constraints),
    ...slotsInSplitFolders(armature),
  ]);
  return new Set(
    [...pathOnlySlots(armature)]
      .filter((slot) => !used.has(slot) && !inEvents.has(slots[slot].name))
      .sort((first, second) => first - second),
  );
}

function boundBones(shape: Skinned): number[] {
  if (shape.binding?.kind !== 'sequence') return weightedBones(shape) ?? [];
  return shape.binding.binds.flatMap(({ bone, path }) => (path ? [bone, path.previous, path.next] : bone));
}

/** The bones that the attachments follow, apart from their slots' bones. */
function followedBones(attachments: Attachment[]): number[] {
  const shapes = attachments.flatMap((attachment): Skinned | Skinned[] => {
    if (attachment.kind === 'box') return attachment.outline ?? [];
    return 'vertices' in attachment ? attachment : [];
  });
  // Linked meshes and the frames of a flip-book share one binding, which is read once.
  const distinct = new Map(shapes.map((shape) => [shape.binding, shape]));
  const parts = attachments.flatMap((attachment) => (attachment.kind === 'vector' ? attachment.parts : []));
  return [...[...distinct.values()].flatMap(boundBones), ...parts.flatMap((part) => [part.bone, part.parentBone])];
}

/** The bones that are needed for their own sake, rather than as ancestors. */
function usedBones(armature: Armature, constraints: number[], removedSlots: Set<number>): number[] {
  const { bones, slots, skins, clips } = armature;
  const inEvents = new Set(clips.flatMap(({ events }) => events.map(({ bone }) => bone)));
  const attachments = skins.flatMap((skin) =>
    [...skin.slots.keys()].flatMap((slot) => (removedSlots.has(slot) ? [] : attachmentsOf({ skins: [skin] }, slot))),
  );
  return [
    ...slots.flatMap(({ bone, helper }, slot) => (helper || removedSlots.has(slot) ? [] : bone)),
    ...bones.flatMap(({ name, lattice }, bone) => (lattice || inEvents.has(name) ? bone : [])),
    ...constraints.flatMap((index) => bonesOfConstraint(armature, index)),
    ...followedBones(attachments),
  ];
}

/**
 * The bones and slots that nothing needs once `removedConstraints` are gone, in ascending order. The ancestors of a
 * needed bone stay. An armature always keeps a root, but a further root without needed descendants goes.
 */
export function unneededParts(
  armature: Armature,
  removedConstraints: ReadonlySet<number>,
  keptBones: ReadonlySet<number>,
): Pick<Pruning, 'bones' | 'slots'> {
  const { bones } = armature;
  const constraints = [...armature.constraints.keys()].filter((index) => !removedConstraints.has(index));
  const slots = unneededSlots(
    armature,
    constraints.map((index) => armature.constraints[index]),
  );
  const needed = new Set<number>();
  for (const used of [...keptBones, ...usedBones(armature, constraints, slots)]) {
    for (let bone = used; bone >= 0 && !needed.has(bone); bone = bones[bone].parent) needed.add(bone);
  }
  if (needed.size === 0) needed.add(bones.findIndex(({ parent }) => parent < 0));
  return { bones: new Set([...bones.keys()].filter((bone) => !needed.has(bone))), slots };
}
