import type { Format } from '../format.js';
import { BINARY_NAME, bakedPath, SKELETON_ENDINGS, skeletonStem, skeletonsFor } from './file-names.js';
import { binaryVersion } from './version.js';

function isSkeletonJson(json: string): boolean {
  if (/"skeleton"\s*:\s*\{[^{}]*"spine"\s*:/.test(json)) return true;
  return /"bones"\s*:\s*\[/.test(json) && /"slots"\s*:\s*\[/.test(json) && /"skins"\s*:\s*[[{]/.test(json);
}

export const spine: Format = {
  fileNamePattern: BINARY_NAME,
  detect: ({ bytes, json }) => binaryVersion(bytes) !== undefined || isSkeletonJson(json),
  exportSuffixes: SKELETON_ENDINGS,
  mainFilesFor: skeletonsFor,
  nameOf: skeletonStem,
  read: async (source) => (await import('./read.js')).readSpine(source),
  prune: async (source, prunings) => (await import('./prune.js')).pruneSpine(source, prunings),
  readAtBinaryPrecision: async (source) => (await import('./binary/encode/precision.js')).readAtBinaryPrecision(source),
  encodeBinary: async (source) => (await import('./binary/encode/encode.js')).encodeSpine(source),
  ikWriter: async (source, asBinary) => (await import('./write.js')).spineWriter(source, asBinary),
  bakedPath,
  rewritesWithoutIk: true,
};
