import { changesNothing, type Pruning } from '../../rig/pruning.js';
import { quote, RigbakeError } from '../../support/errors.js';
import { type Fields, indexByName, writeJson } from '../../support/json.js';
import type { Source } from '../format.js';
import { needsRemovedBone, newIndexes } from '../renumber.js';
import { keySlotOff } from './clipping-keys.js';
import { openDocument } from './document.js';
import { lastKeyTime, restoreDuration } from './duration.js';
import { pruneDrawOrder, pruneTimelines, type RemovedNames } from './prune-clip.js';
import { readSetup, type Setup } from './skeleton/setup.js';
import { SkinEntries, type SkinEntry } from './skeleton/skin-entries.js';
import { entriesOf, stringsOf } from './skeleton/values.js';
import { readVertices } from './skeleton/vertices.js';

const WEIGHTABLE_TYPES = new Set<SkinEntry['type']>(['mesh', 'boundingbox', 'path', 'clipping']);

/** Of two parts with one name, the name refers to the first. */
function namesOfRemoved(parts: { name: string }[], removed: Set<number>): Set<string> {
  const indexes = indexByName(parts.map(({ name }) => name));
  return new Set([...indexes].flatMap(([name, index]) => (removed.has(index) ? name : [])));
}

/** Before 4.3, a constraint with a bad `order` does not run, but a runtime still refuses it if a part is missing. */
function checkConstraints(root: Fields, { bones, slots }: RemovedNames): void {
  for (const type of ['ik', 'transform', 'path', 'physics']) {
    for (const constraint of root.objects(type)) {
      const target = constraint.string(type === 'physics' ? 'bone' : 'target');
      const isTargetRemoved = (type === 'path' ? slots : bones).has(target);
      if (!isTargetRemoved && !stringsOf(constraint, 'bones').some((bone) => bones.has(bone))) continue;
      throw new RigbakeError(
        `the ${type} constraint ${quote(constraint.string('name'))} does not run, but names a part that --prune would remove`,
        'Correct its order, or delete it.',
      );
    }
  }
}

function renumberWeights({ fields, type, label }: SkinEntry, { bones }: Setup, indexes: number[]): void {
  const count = type === 'mesh' ? fields.array('uvs').length / 2 : fields.integer('vertexCount');
  const { binding } = readVertices(fields, count, bones.length, label);
  if (binding?.kind !== 'weights') return;
  const renumbered = (bone: number): number => {
    if (indexes[bone] < 0) throw needsRemovedBone(label, bones[bone].name);
    return indexes[bone];
  };
  fields.raw.vertices = binding.influences.flatMap((vertex) => [
    vertex.length,
    ...vertex.flatMap(({ bone, x, y, weight }) => [renumbered(bone), x, y, weight]),
  ]);
}

/** A listed bone activates its ancestors too, so a removed one is replaced by the nearest that needs activating. */
function pruneSkinBones(skin: Fields, { bones, boneNames }: Setup, removed: Set<number>): void {
  const listed = boneNames.findAll(skin, 'bones', 'a skin').flatMap((own) => {
    if (!removed.has(own)) return bones[own].name;
    let bone = own;
    while (bone >= 0 && (removed.has(bone) || !bones[bone].skinOnly)) bone = bones[bone].parent;
    return bone < 0 ? [] : bones[bone].name;
  });
  skin.raw.bones = listed.length > 0 ? [...new Set(listed)] : undefined;
}

function pruneSkins(setup: Setup, { bones, slots }: Pruning): void {
  const entries = new SkinEntries(setup);
  const indexes = newIndexes(setup.bones, (_, bone) => bones.has(bone));
  for (const entry of entries.all) {
    if (WEIGHTABLE_TYPES.has(entry.type) && !slots.has(entry.slot)) renumberWeights(entry, setup, indexes);
  }
  for (const { attachments, lists } of entries.skins) {
    for (const name of Object.keys(attachments.raw)) {
      if (slots.has(setup.slotNames.find(name, 'a skin'))) delete attachments.raw[name];
    }
    if (lists) pruneSkinBones(lists, setup, bones);
  }
}

export async function pruneSpine(source: Source, [pruning]: Pruning[]): Promise<Uint8Array> {
  if (changesNothing(pruning)) return source.bytes;
  const { root, version, versionName } = await openDocument(source);
  const setup = readSetup(root, version, source);
  const names = {
    bones: namesOfRemoved(setup.bones, pruning.bones),
    slots: namesOfRemoved(setup.slots, pruning.slots),
  };
  checkConstraints(root, names);
  pruneSkins(setup, pruning);

  const slots = root.objects('slots');
  const slotNames = setup.slots.map(({ name }) => name);
  const bones = root.objects('bones').filter((_, bone) => !pruning.bones.has(bone));
  const clips = entriesOf(root.object('animations')).map(([, clip]) => clip);
  for (const { clip, slot, spans } of pruning.idleClipping) keySlotOff(clips[clip], slots[slot], spans);
  for (const clip of clips) {
    const duration = lastKeyTime(clip.raw);
    pruneTimelines(clip, names);
    pruneDrawOrder(clip, slotNames, pruning.slots, names);
    if (duration > 0) restoreDuration(clip, bones[0].string('name'), duration);
  }
  root.raw.bones = bones.map(({ raw }) => raw);
  root.raw.slots = slots.flatMap(({ raw }, slot) => (pruning.slots.has(slot) ? [] : raw));
  // Write the version down: one that was guessed from the keys might be guessed differently after pruning.
  root.raw.skeleton = { ...root.object('skeleton').raw, spine: versionName };
  return writeJson(root.raw, source.bytes);
}
