import { startsWith } from '../../support/text.js';
import type { Source } from '../format.js';

export function isBinarySkeleton(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'DBDT');
}

/** The prefix of the file names of the skeleton's atlas and images. */
export function skeletonStem(fileName: string): string {
  return fileName.replace(/(?<=.)(_ske)?(\.json\.txt|\.dbbin\.bytes|\.\w+)$/i, '');
}

/** A binary skeleton is written back as JSON. */
export function bakedPath({ bytes, path }: Source): string {
  return isBinarySkeleton(bytes) ? path.replace(/(\.dbbin)?(\.\w+)?$/i, '.json') : path;
}
