import type { Pruning } from '../../rig/pruning.js';
import { Fields, indexByName, writeJson } from '../../support/json.js';
import type { Source } from '../format.js';
import { newIndexes } from '../renumber.js';
import { Document } from './document.js';
import { pruneKeys } from './prune-keys.js';

/** Maps a bone's id to its id after pruning; -1 for a removed bone, or for none. */
type NewId = (id: number) => number;

function renumber(owner: Fields, key: string, newId: NewId): void {
  if (owner.has(key)) owner.raw[key] = newId(owner.integer(key));
}

function idsOf(owner: Fields, key: string, newId: NewId): number[] {
  return owner.numbers(key).map((id) => newId(Math.trunc(id)));
}

/** Keeps the entries of the table `name` that `isKept` accepts, and updates each bone's index into it. */
function pruneTable(root: Fields, name: string, key: string, isKept: (entry: Fields, at: number) => boolean): void {
  if (!root.has(name)) return;
  const entries = root.objects(name);
  const indexes = newIndexes(entries, (entry, at) => !isKept(entry, at));
  const newIndex = (at: number): number => indexes[at] ?? -1;
  for (const bone of root.objects('bones')) renumber(bone, key, newIndex);
  for (const [at, entry] of entries.entries()) if (entry.has('id')) entry.raw.id = newIndex(at);
  root.raw[name] = entries.flatMap(({ raw }, at) => (newIndex(at) < 0 ? [] : raw));
}

/** A family that loses a joint or its target is one that is never solved. It goes as a whole. */
function pruneFamilies(document: Document, newId: NewId): void {
  const { root, bones, isTable } = document;
  const dropped = new Set<object>();
  for (const { fields, prefix, joints } of document.families()) {
    const target = fields.integer(`${prefix}target_id`, -1);
    if ([...joints, ...(target < 0 ? [] : [target])].every((bone) => newId(bone) >= 0)) continue;
    dropped.add(fields.raw);
    document.flattenJoints({ joints });
  }
  const prefix = isTable ? '' : 'ik_';
  for (const family of isTable ? root.objects('inverse_kinematics') : bones) {
    renumber(family, `${prefix}target_id`, newId);
    if (family.has(`${prefix}bone_ids`)) family.raw[`${prefix}bone_ids`] = idsOf(family, `${prefix}bone_ids`, newId);
    if (!isTable && dropped.has(family.raw)) Object.assign(family.raw, { ik_family_id: -1, ik_bone_ids: undefined });
  }
  if (isTable) pruneTable(root, 'inverse_kinematics', 'ik_family_id', ({ raw }) => !dropped.has(raw));
  if (root.has('ik_root_ids')) {
    const roots = root.numbers('ik_root_ids').filter((id) => !dropped.has(bones[id]?.raw));
    root.raw.ik_root_ids = roots.map(newId).filter((id) => id >= 0);
  }
}

/** Prunes the parts that came with version 0.2 and later. The root already lists only the bones that stay. */
function pruneTablesAndBinds(root: Fields, newId: NewId): void {
  const bones = root.objects('bones');
  for (const name of ['visuals', 'physics']) {
    const used = new Set(bones.map((bone) => bone.integer(`${name}_id`, -1)));
    pruneTable(root, name, `${name}_id`, (_, at) => used.has(at));
  }
  // Only a bind that has no effect can lose its bone. It stays in the list, since path binds read their neighbours.
  for (const bind of [...bones, ...root.objects('visuals')].flatMap((visual) => visual.objects('binds'))) {
    renumber(bind, bind.firstPresentKey('bone_id', 'id'), newId);
  }
}

export function pruneSkelForm(source: Source, [{ bones: removed }]: Pruning[]): Uint8Array {
  if (removed.size === 0) return source.bytes;
  const root = Fields.parse(source.bytes);
  const isFirstLayout = root.has('armature');
  const armature = isFirstLayout ? root.object('armature') : root;
  const bones = armature.objects('bones');
  const indexes = newIndexes(bones, (_, bone) => removed.has(bone));
  // From version 0.2 on, a bone's id is its place in the list.
  const places = indexByName(bones.map((bone, place) => (isFirstLayout ? bone.integer('id') : place)));
  const newId: NewId = (id) => indexes[places.get(id) ?? -1] ?? -1;

  if (!isFirstLayout) pruneFamilies(new Document(root, source), newId);
  const kept = bones.filter((_, bone) => !removed.has(bone));
  for (const [id, bone] of kept.entries()) {
    bone.raw.id = id;
    renumber(bone, 'parent_id', newId);
  }
  armature.raw.bones = kept.map(({ raw }) => raw);
  if (!isFirstLayout) pruneTablesAndBinds(root, newId);
  // The keys of version 0.1 are relative to the rest pose.
  const restRotation = isFirstLayout ? 0 : kept[0].number('rot');
  for (const animation of armature.objects('animations')) pruneKeys(animation, newId, restRotation);
  return writeJson(root.raw, source.bytes);
}

/** `editor.json` has an entry for each bone, by position. One of its settings switches the bone's IK off. */
export function pruneEditorFile({ folder }: Source, [{ bones }]: Pruning[]): Map<string, Uint8Array> {
  const file = folder.find('editor.json');
  if (file === undefined || bones.size === 0) return new Map();
  const bytes = folder.read(file);
  const editor = Fields.parse(bytes, folder.label(file));
  editor.raw.bones = editor.array('bones').filter((_, bone) => !bones.has(bone));
  return new Map([[file, writeJson(editor.raw, bytes)]]);
}
