import { unneededParts } from '../../src/ik-bake/prune/unneeded-parts.js';
import { readRig } from './armatures.js';
import { hero, skeleton } from './spine-rigs.js';

export const named = (parts, indexes) => [...indexes].map((index) => parts[index].name);

/** Bones that are children of the root, after the root itself. `a/b` makes `b` a child of `a`. */
export const bonesOf = (...paths) => [
  { name: 'root' },
  ...paths.map((path) => ({ name: path.split('/').at(-1), parent: path.split('/').at(-2) ?? 'root' })),
];

export const SPINE_ART = { width: 6, height: 4 };
export const SPINE_PATH = {
  type: 'path',
  vertexCount: 6,
  vertices: [0, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0],
  lengths: [3],
};

/** The vertices of `count` points that are weighted to one bone. */
export const weightedTo = (bone, count) => Array.from({ length: count }, (_, at) => [1, bone, at, at % 2, 1]).flat();

/** Spine slots and their skin. Each entry maps a slot's name to its attachment, which shows under the key `art`. */
export function spineSlots(entries, bones = {}) {
  const names = Object.keys(entries);
  const attachments = Object.fromEntries(names.map((name) => [name, entries[name] ? { art: entries[name] } : {}]));
  return {
    slots: names.map((name) => ({ name, bone: bones[name] ?? 'root', attachment: 'art' })),
    skins: [{ name: 'default', attachments }],
  };
}

export const loadSpine = (parts, version = '4.2.43') => readRig(hero({ 'hero.json': skeleton(version, parts) }));

export const pruningsOf = ({ rig }) =>
  rig.armatures.map((armature) => ({ ...unneededParts(armature, new Set(), new Set()), idleClipping: [] }));

/** The main file of a loaded rig after pruning, parsed. */
export async function prunedJson(loaded, prunings = pruningsOf(loaded)) {
  return JSON.parse(Buffer.from(await loaded.format.prune(loaded.source, prunings)).toString());
}
