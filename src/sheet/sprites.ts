import type { Size } from '../rig/geometry.js';

/** What is done to the colour of pixels that are not opaque. */
export type AlphaHandling = 'bleed' | 'premultiply';

/** A cheap hash of a stored sprite, from a sample of its words. Sprites with equal hashes must still be compared. */
export function fingerprint({ width, height }: Size, words: Uint32Array): string {
  let hash = 0;
  for (let at = 0; at < words.length; at += 29) hash = (Math.imul(hash, 31) + words[at]) | 0;
  return `${width} ${height} ${words.length} ${hash}`;
}
