import { changesNothing, type Pruning } from '../../rig/pruning.js';
import { quote, RigbakeError } from '../../support/errors.js';
import { type Fields, writeJson } from '../../support/json.js';
import { inChunks } from '../../support/lists.js';
import type { Source } from '../format.js';
import { needsRemovedBone, newIndexes, renumberDrawOrder } from '../renumber.js';
import { type ArmatureLookup, lookupOf } from './armature-lookup.js';
import { openDocument } from './document.js';
import { drawPositionsOf } from './draw-order.js';
import { actionKeysOf, addActionKeys, dropActionsOnBones } from './prune-actions.js';
import { TYPE } from './timeline-types.js';
import { namedParts, removeFrom } from './values.js';

const BONE_TYPES = new Set<number>([TYPE.transform, TYPE.translate, TYPE.rotate, TYPE.scale, TYPE.boneAlpha]);
const SLOT_TYPES = new Set<number>([TYPE.display, TYPE.color, TYPE.deform, TYPE.zIndex, TYPE.slotAlpha]);
/** The numbers in one entry of `bonePose`: a bone's index and its matrix. */
const BONE_POSE_SIZE = 7;

/** The names of the removed parts. */
interface RemovedNames {
  bones: Set<string>;
  slots: Set<string>;
}

function namedIn(names: Set<string>, key = 'name'): (entry: Fields) => boolean {
  return (entry) => names.has(entry.string(key));
}

function displaysOf(armature: Fields): Fields[] {
  return armature.objects('skin').flatMap((skin) => skin.objects('slot').flatMap((slot) => slot.objects('display')));
}

/** The Rig leaves these features out, so which bones and slots they need is not known. */
function refuseVersion6Features(armature: Fields, major: number): void {
  const lists = ['transform', 'physics', ...(major === 6 ? ['path'] : [])].map((key) => armature.raw[key]);
  const hasConstraints = lists.some((list) => Array.isArray(list) && list.length > 0);
  if (!hasConstraints && !displaysOf(armature).some((display) => display.has('mask'))) return;
  throw new RigbakeError(
    `armature ${quote(armature.string('name'))} has constraints or masks of DragonBones 6.0, whose needs --prune cannot tell`,
    'Export it as version 5.5, or leave out --prune.',
  );
}

/** `indexes` is by a bone's place in the file's list, `bones`. */
function renumberWeights(display: Fields, bones: Fields[], indexes: number[]): void {
  const weights = display.numbers('weights');
  if (weights.length === 0) return;
  for (let at = 0; at < weights.length; ) {
    const end = Math.min(at + 1 + 2 * weights[at], weights.length);
    for (at++; at < end; at += 2) {
      const bone = weights[at];
      if (indexes[bone] < 0)
        throw needsRemovedBone(`the mesh ${quote(display.string('name'))}`, bones[bone].string('name'));
      weights[at] = indexes[bone] ?? bone;
    }
  }
  display.raw.weights = weights;
  display.raw.bonePose = inChunks(display.numbers('bonePose'), BONE_POSE_SIZE).flatMap(([bone, ...matrix]) =>
    indexes[bone] >= 0 ? [indexes[bone], ...matrix] : [],
  );
}

/** Only constraints that the reader skips can name a removed part, such as the second of two with one name. */
function pruneConstraints(armature: Fields, { bones, slots }: RemovedNames): void {
  removeFrom(armature, 'ik', (ik) => bones.has(ik.string('bone')) || bones.has(ik.string('target')));
  removeFrom(
    armature,
    'path',
    (path) => slots.has(path.string('target')) || path.array('bones').some((bone) => bones.has(String(bone))),
  );
}

function pruneTimelines(clip: Fields, { bones, slots }: RemovedNames, lookup: ArmatureLookup): void {
  const isOfRemovedPart = (entry: Fields): boolean =>
    (BONE_TYPES.has(entry.integer('type')) && bones.has(entry.string('name'))) ||
    (SLOT_TYPES.has(entry.integer('type')) && slots.has(entry.string('name')));
  removeFrom(clip, 'ffd', namedIn(slots, 'slot'));
  const ofBones = removeFrom(clip, 'bone', namedIn(bones));
  const ofSlots = [
    ...removeFrom(clip, 'slot', namedIn(slots)),
    ...removeFrom(clip, 'timeline', isOfRemovedPart).filter((entry) => entry.integer('type') === TYPE.display),
  ];
  // A removed timeline may carry actions for other parts, which move to the clip's own keys.
  addActionKeys(clip, [
    ...ofBones.flatMap((entry) => {
      const bone = entry.string('name');
      return actionKeysOf(entry.objects('frame'), clip, lookup.slotIndex.has(bone) ? { bone, slot: bone } : { bone });
    }),
    ...ofSlots.flatMap((entry) =>
      actionKeysOf(entry.objects(entry.firstPresentKey('displayFrame', 'frame')), clip, { slot: entry.string('name') }),
    ),
  ]);
  dropActionsOnBones(clip, bones, lookup);
}

function pruneDrawOrder(clip: Fields, indexes: number[]): void {
  for (const key of clip.object('zOrder').objects('frame')) {
    const moves = renumberDrawOrder(drawPositionsOf(key.numbers('zOrder'), indexes.length), indexes);
    key.raw.zOrder = moves.length > 0 ? moves.flatMap(({ slot, offset }) => [slot, offset]) : undefined;
  }
}

function pruneArmature(lookup: ArmatureLookup, pruning: Pruning): void {
  const armature = lookup.fields;
  const names: RemovedNames = {
    bones: new Set([...pruning.bones].map((bone) => lookup.bones[bone].string('name'))),
    slots: new Set([...pruning.slots].map((slot) => lookup.slots[slot].string('name'))),
  };
  for (const skin of armature.objects('skin')) removeFrom(skin, 'slot', namedIn(names.slots));
  const bones = armature.objects('bone');
  const boneIndexes = newIndexes(bones, namedIn(names.bones));
  for (const display of displaysOf(armature)) renumberWeights(display, bones, boneIndexes);

  const slotIndexes = newIndexes(lookup.slots, namedIn(names.slots));
  for (const clip of armature.objects('animation')) {
    pruneTimelines(clip, names, lookup);
    if (names.slots.size > 0) pruneDrawOrder(clip, slotIndexes);
  }
  pruneConstraints(armature, names);
  removeFrom(armature, 'bone', namedIn(names.bones));
  removeFrom(armature, 'slot', namedIn(names.slots));
}

export async function pruneDragonBones(source: Source, prunings: Pruning[]): Promise<Uint8Array> {
  if (prunings.every(changesNothing)) return source.bytes;
  const { root, form, major } = await openDocument(source);
  if (form !== 'JSON' || major < 4) {
    throw new RigbakeError(
      '--prune needs DragonBones JSON of version 4.0 or later',
      'Export it as JSON of version 5.5, or leave out --prune.',
    );
  }
  for (const [index, armature] of namedParts(root, 'armature').entries()) {
    if (changesNothing(prunings[index])) continue;
    refuseVersion6Features(armature, major);
    pruneArmature(lookupOf(armature, root), prunings[index]);
  }
  return writeJson(root.raw, source.bytes);
}
