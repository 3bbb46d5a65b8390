import type { Rig } from '../../rig/rig.js';
import { damaged } from '../../support/errors.js';
import { enforce } from '../../support/limits.js';
import type { Source } from '../format.js';
import { readArmature } from './armature.js';
import { indexOfParts, lookupOf } from './armature-lookup.js';
import { openDocument } from './document.js';
import { mainArmatureOf } from './main-armature.js';
import { texturePaths } from './skins.js';
import { findTextures } from './textures.js';
import { namedParts } from './values.js';

export async function readDragonBones(source: Source): Promise<Rig> {
  const { root, form, major, isEarly } = await openDocument(source);
  const parts = namedParts(root, 'armature');
  if (parts.length === 0) throw damaged('it holds no armature');
  for (const armature of parts)
    enforce(source.limits, 'bones', armature.array('bone').length + armature.array('slot').length);

  const lookups = parts.map((armature) => lookupOf(armature, root));
  const textures = await findTextures(source, root, [...new Set(parts.flatMap(texturePaths))]);
  const project = { source, textures, lookups, armatureIndex: indexOfParts(parts), major, isEarly };
  const armatures = lookups.map((lookup) => readArmature(lookup, project));
  const stage = typeof root.raw.stage === 'string' ? root.raw.stage : '';
  return {
    format: ['DragonBones', root.string('version'), form !== 'JSON' && form].filter(Boolean).join(' '),
    armatures,
    mainArmature: armatures.indexOf(mainArmatureOf(armatures, [source.name, stage])),
    images: textures.images,
  };
}
