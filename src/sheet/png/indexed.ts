import zlib from 'node:zlib';
import type { Compression } from '../../options/choices.js';
import { type Pixels, wordsOf } from '../../support/pixels.js';
import { COLOR_TYPES, chunkOf, pngFile } from './chunks.js';

export const PALETTE_SIZE = 256;
const ZLIB_LEVELS = { fast: 1, default: 6, small: 9 };

/** Encodes the pixels losslessly as an indexed PNG. Undefined if they have more colours than a palette holds. */
export function encodeIndexedPng(pixels: Pixels, compression: Compression): Uint8Array | undefined {
  const { width, height } = pixels;
  const words = wordsOf(pixels.data);
  const indices = new Map<number, number>();
  // Each scanline begins with its filter type, which stays 0 for none.
  const scanlines = new Uint8Array((width + 1) * height);
  for (let pixel = 0, index = 0; pixel < words.length; pixel++) {
    if (pixel === 0 || words[pixel] !== words[pixel - 1]) {
      index = indices.get(words[pixel]) ?? indices.size;
      if (index === PALETTE_SIZE) return undefined;
      indices.set(words[pixel], index);
    }
    scanlines[pixel + Math.floor(pixel / width) + 1] = index;
  }
  const palette = new Uint8Array(Uint32Array.from(indices.keys()).buffer);
  const [colors, alphas] = [palette.filter((_, at) => at % 4 < 3), palette.filter((_, at) => at % 4 === 3)];
  const data = zlib.deflateSync(scanlines, { level: ZLIB_LEVELS[compression] });
  const chunks = [chunkOf('PLTE', colors), chunkOf('tRNS', alphas), chunkOf('IDAT', data)];
  return Buffer.concat(pngFile(pixels, COLOR_TYPES.indexed, chunks));
}
