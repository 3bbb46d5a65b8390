import { enforce } from '../../rig/limits.js';
import type { Armature, Rig } from '../../rig/rig.js';
import { nestedArmatures } from '../../rig/validate.js';
import { damaged } from '../../support/errors.js';
import { foldName } from '../../support/names.js';
import type { Source } from '../format.js';
import { readArmature } from './armature.js';
import { Textures } from './atlas.js';
import { openDocument } from './document.js';
import { indexOfParts, outlineOf } from './outline.js';
import { texturePaths } from './skins.js';
import { namedParts } from './values.js';

/** The first armature is often a prop or empty, so names and nesting decide. `hints` are likely names, best first. */
function mainArmatureOf(armatures: Armature[], hints: string[]): number {
  const nested = new Set(armatures.flatMap(nestedArmatures));
  const candidates = [
    ...hints.map((hint) => armatures.findIndex(({ name }) => hint !== '' && foldName(name) === foldName(hint))),
    ...[...armatures.keys()].filter((index) => !nested.has(index)),
  ].filter((index) => index >= 0);
  return candidates.find((index) => armatures[index].slots.length > 0) ?? candidates[0] ?? 0;
}

export async function readDragonBones(source: Source): Promise<Rig> {
  const { root, isBinary, isVersion6 } = await openDocument(source);
  const parts = namedParts(root, 'armature');
  if (parts.length === 0) throw damaged('it holds no armature');
  for (const armature of parts)
    enforce(source.limits, 'bones', armature.array('bone').length + armature.array('slot').length);

  const outlines = parts.map((armature) => outlineOf(armature, root));
  const textures = new Textures(source, root, [...new Set(parts.flatMap(texturePaths))]);
  const project = { source, textures, outlines, armatureIndex: indexOfParts(parts), isVersion6 };
  const armatures = outlines.map((outline) => readArmature(outline, project));
  return {
    format: ['DragonBones', root.string('version'), isBinary && 'binary'].filter(Boolean).join(' '),
    armatures,
    mainArmature: mainArmatureOf(armatures, [source.name, typeof root.raw.stage === 'string' ? root.raw.stage : '']),
    images: textures.images,
  };
}
