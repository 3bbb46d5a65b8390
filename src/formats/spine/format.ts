import type { Format } from '../format.js';
import { bakedPath, SKELETON_ENDINGS, skeletonStem, skeletonsFor } from './file-names.js';
import { binaryVersion } from './version.js';

function isSkeletonJson(json: string): boolean {
  if (/"skeleton"\s*:\s*\{[^{}]*"spine"\s*:/.test(json)) return true;
  return /"bones"\s*:\s*\[/.test(json) && /"slots"\s*:\s*\[/.test(json) && /"skins"\s*:\s*[[{]/.test(json);
}

export const spine: Format = {
  fileNamePattern: /\.skel(\.bytes)?$/i,
  detect: ({ bytes, json }) => binaryVersion(bytes) !== undefined || isSkeletonJson(json),
  exportSuffixes: SKELETON_ENDINGS,
  mainFilesFor: skeletonsFor,
  nameOf: skeletonStem,
  read: async (source) => (await import('./read.js')).readSpine(source),
  ikWriter: async (source) => (await import('./write.js')).spineWriter(source),
  prune: async (source, prunings) => (await import('./prune.js')).pruneSpine(source, prunings),
  bakedPath,
  rewritesWithoutIk: true,
};
