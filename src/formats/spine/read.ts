import type { Rig } from '../../rig/rig.js';
import type { Source } from '../format.js';
import { openDocument } from './document.js';
import { Textures } from './textures.js';

export async function readSpine(source: Source): Promise<Rig> {
  const { root, version, isBinary } = await openDocument(source);
  const textures = new Textures(source, root, version);
  return {
    format: ['Spine', root.object('skeleton').string('spine'), isBinary && 'binary'].filter(Boolean).join(' '),
    armatures: [],
    mainArmature: 0,
    images: textures.images,
  };
}
