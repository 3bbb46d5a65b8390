import type { Rig } from '../../rig/rig.js';
import type { Source } from '../format.js';
import { openDocument } from './document.js';
import { RegionLookup } from './region-lookup.js';
import { readSkeleton } from './skeleton/read.js';

export async function readSpine(source: Source): Promise<Rig> {
  const { root, version, versionName, isBinary } = await openDocument(source);
  const regions = new RegionLookup(source, root, version);
  return {
    format: `Spine ${versionName}${isBinary ? ' binary' : ''}`,
    armatures: [readSkeleton(root, { source, version, regions })],
    mainArmature: 0,
    images: regions.images,
  };
}
