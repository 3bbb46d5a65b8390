import type { Pixels } from '../support/pixels.js';
import type { EncodeOptions } from './image-formats.js';
import { sharpImage } from './sharp.js';

const EFFORT = { fast: 1, default: 4, small: 6 };

/** Lossless unless a quality is given. The colour of transparent pixels is kept, so that bleeding survives. */
export async function encodeWebp(pixels: Pixels, { quality, compression }: EncodeOptions): Promise<Uint8Array> {
  const options = { lossless: quality === undefined, quality, effort: EFFORT[compression], exact: true };
  return (await sharpImage(pixels)).webp(options).toBuffer();
}
