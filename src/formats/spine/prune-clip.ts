import { type Fields, indexByName } from '../../support/json.js';
import { newIndexes, renumberDrawOrder } from '../renumber.js';
import { movedPlaces } from './skeleton/draw-order.js';
import { entriesOf, stringsOf } from './skeleton/values.js';

/** The names that refer to a removed part. */
export interface RemovedNames {
  bones: Set<string>;
  slots: Set<string>;
}

/** Removes the named entries of the object under `key`, and that object too if this empties it. */
function removeEntries(owner: Fields, key: string, names: Set<string>): void {
  const { raw } = owner.object(key);
  const doomed = Object.keys(raw).filter((name) => names.has(name));
  for (const name of doomed) delete raw[name];
  if (doomed.length > 0 && Object.keys(raw).length === 0) delete owner.raw[key];
}

/** Rewrites draw-order keys that move slots within `list`, and returns the slots that stay. */
function pruneOrderKeys(keys: Fields[], list: string[], isRemoved: (name: string, at: number) => boolean): string[] {
  const indexes = newIndexes(list, isRemoved);
  const kept = list.filter((_, at) => indexes[at] >= 0);
  if (kept.length === list.length) return kept;
  const placeInList = indexByName(list);
  for (const key of keys) {
    const moves = renumberDrawOrder(
      movedPlaces(key, list.length, (slot) => placeInList.get(slot)),
      indexes,
    );
    key.raw.offsets = moves.length > 0 ? moves.map(({ slot, offset }) => ({ slot: kept[slot], offset })) : undefined;
  }
  return kept;
}

/** `slots` names all slots in setup order, and `removed` indexes that list. */
export function pruneDrawOrder(clip: Fields, slots: string[], removed: Set<number>, names: RemovedNames): void {
  pruneOrderKeys(clip.objects(clip.firstPresentKey('drawOrder', 'draworder')), slots, (_, at) => removed.has(at));
  const folders = clip.objects('drawOrderFolder');
  for (const folder of folders) {
    const members = [...new Set(stringsOf(folder, 'slots'))];
    folder.raw.slots = pruneOrderKeys(folder.objects('keys'), members, (name) => names.slots.has(name));
  }
  const filled = folders.filter((folder) => folder.array('slots').length > 0).map(({ raw }) => raw);
  clip.raw.drawOrderFolder = filled.length > 0 ? filled : undefined;
}

/** Removes the timelines of the removed bones and slots, and of those slots' attachments. */
export function pruneTimelines(clip: Fields, { bones, slots }: RemovedNames): void {
  removeEntries(clip, 'bones', bones);
  removeEntries(clip, 'slots', slots);
  for (const group of ['attachments', 'deform']) {
    const skins = entriesOf(clip.object(group));
    const emptied = skins.filter(([, skin]) => Object.keys(skin.raw).every((slot) => slots.has(slot)));
    for (const [, skin] of skins) for (const slot of Object.keys(skin.raw)) if (slots.has(slot)) delete skin.raw[slot];
    removeEntries(clip, group, new Set(emptied.map(([name]) => name)));
  }
}
