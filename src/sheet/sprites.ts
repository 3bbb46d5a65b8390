import type { Size } from '../rig/geometry.js';
import type { Pixels } from '../support/pixels.js';

/** What is done to the colour of pixels that are not opaque. */
export type AlphaHandling = 'bleed' | 'premultiply';

/** A cheap hash of a stored sprite, from a sample of its words. Sprites with equal hashes must still be compared. */
export function fingerprint({ width, height }: Size, words: Uint32Array): string {
  let hash = 0;
  for (let at = 0; at < words.length; at += 29) hash = (Math.imul(hash, 31) + words[at]) | 0;
  return `${width} ${height} ${words.length} ${hash}`;
}

export function premultiply({ data }: Pixels): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha < 255)
      for (let channel = at; channel < at + 3; channel++) data[channel] = (data[channel] * alpha + 127) / 255;
  }
}

/** In pixels. Enough for an engine's bilinear filtering and its first mip levels. */
const BLEED_RADIUS = 8;

/** Gives transparent pixels the colour of their nearest visible one, so that an engine's filter finds no black there. */
export function bleed({ width, height, data }: Pixels): void {
  const colored = new Uint8Array(width * height);
  for (let pixel = 0; pixel < colored.length; pixel++) colored[pixel] = data[4 * pixel + 3];
  let reached: number[] = [];
  const spread = (from: number, to: number): void => {
    if (to < 0 || to >= colored.length || colored[to] !== 0) return;
    colored[to] = 1;
    for (let channel = 0; channel < 3; channel++) data[4 * to + channel] = data[4 * from + channel];
    reached.push(to);
  };
  const spreadAround = (pixel: number): void => {
    if (pixel % width > 0) spread(pixel, pixel - 1);
    if (pixel % width < width - 1) spread(pixel, pixel + 1);
    spread(pixel, pixel - width);
    spread(pixel, pixel + width);
  };
  for (let pixel = 0; pixel < colored.length; pixel++) if (data[4 * pixel + 3] > 0) spreadAround(pixel);
  for (let ring = 1; ring < BLEED_RADIUS; ring++) {
    const frontier = reached;
    reached = [];
    frontier.forEach(spreadAround);
  }
}
