import { startsWith } from '../support/text.js';

export function isBinarySkeleton(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'DBDT');
}

export function skeletonName(fileName: string): string {
  return fileName.replace(/(?<=.)(_ske)?(\.json\.txt|\.dbbin\.bytes|\.\w+)$/i, '');
}
