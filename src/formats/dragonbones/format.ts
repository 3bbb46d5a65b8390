import type { Format } from '../format.js';
import { isBinarySkeleton } from './signature.js';

function mainFilesFor(name: string): string[] {
  if (/^texture(\.\w+)?$/i.test(name)) return ['skeleton.json', '*'];
  const stem = /^(.*)_tex(ture)?(_\d+)?(\.\w+)?$/is.exec(name)?.[1];
  return stem === undefined ? [] : ['_ske.json', '_ske.dbbin', '.json', '.dbbin'].map((ending) => stem + ending);
}

export const dragonBones: Format = {
  names: /(_ske\.json|\.dbbin)$/i,
  detect: ({ bytes, json }) => isBinarySkeleton(bytes) || /"armature"\s*:\s*\[\s*[{\]]/.test(json),
  mainFilesFor,
  nameOf: (name) => name.replace(/(?<=.)(_ske)?\.\w+$/i, ''),
  read: async (source) => (await import('./read.js')).readDragonBones(source),
  ikWriter: async (source) => (await import('./write.js')).dragonBonesWriter(source),
};
