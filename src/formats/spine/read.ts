import type { Rig } from '../../rig/rig.js';
import type { Source } from '../format.js';
import { openDocument } from './document.js';
import { readSkeleton } from './skeleton/read.js';
import { Textures } from './textures.js';

export async function readSpine(source: Source): Promise<Rig> {
  const { root, version, versionName, isBinary } = await openDocument(source);
  const textures = new Textures(source, root, version);
  return {
    format: `Spine ${versionName}${isBinary ? ' binary' : ''}`,
    armatures: [readSkeleton(root, { source, version, textures })],
    mainArmature: 0,
    images: textures.images,
  };
}
