import { asBuffer } from '../../support/bytes.js';
import type { Format } from '../format.js';
import { skeletonStem, skeletonsFor } from './names.js';

const HASH_BYTES = 8;

/** The version, if one is stored at `at`: a byte that holds its length plus one, then text such as 3.8.55. */
function versionAt(bytes: Uint8Array, at: number): string | undefined {
  const text = asBuffer(bytes).toString('latin1', at + 1, at + bytes[at]);
  return bytes[at] >= 4 && bytes[at] <= 32 && /^\d\.\d[ -~]*$/.test(text) ? text : undefined;
}

/** The version that a binary skeleton states, after a hash of fixed length or, up to Spine 3.8, a text. */
export function binaryVersion(bytes: Uint8Array): string | undefined {
  return versionAt(bytes, HASH_BYTES) ?? (bytes[0] < 0x80 ? versionAt(bytes, Math.max(1, bytes[0])) : undefined);
}

function isSkeletonJson(json: string): boolean {
  if (/"skeleton"\s*:\s*\{[^{}]*"spine"\s*:/.test(json)) return true;
  return /"bones"\s*:\s*\[/.test(json) && /"slots"\s*:\s*\[/.test(json) && /"skins"\s*:\s*[[{]/.test(json);
}

export const spine: Format = {
  names: /\.skel(\.bytes)?$/i,
  detect: ({ json }) => isSkeletonJson(json),
  mainFilesFor: skeletonsFor,
  nameOf: skeletonStem,
  read: async (source) => (await import('./read.js')).readSpine(source),
};
