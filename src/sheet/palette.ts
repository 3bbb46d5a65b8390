import type { PngOptions } from 'sharp';
import { premultiply } from '../support/alpha.js';
import { type Pixels, wordsOf } from '../support/pixels.js';
import type { EncodeOptions } from './image-formats.js';
import { encodeIndexedPng, PALETTE_SIZE } from './png/indexed.js';
import { sharpImage } from './sharp.js';
import type { AlphaHandling } from './sprites.js';

const EFFORT = { fast: 4, default: 7, small: 9 };
/** Entries of the palette that are clear, and hold the colours of a bleed. */
const BLEED_COLORS = 16;
const MOST_BLEED_SAMPLES = 2 ** 16;
const OPAQUE = 0xff000000;

// A colour here is one pixel's word: red in the lowest byte, alpha in the highest.

async function quantizedPng(pixels: Pixels, options: PngOptions): Promise<Uint8Array> {
  // Dithering would make still areas crawl from frame to frame.
  return (await sharpImage(pixels)).png({ ...options, palette: true, dither: 0 }).toBuffer();
}

async function decode(file: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await (await sharpImage(file)).ensureAlpha().raw().toBuffer());
}

/** The squared distance between two colours, as they show. */
function distance(first: number, second: number): number {
  let sum = ((first >>> 24) - (second >>> 24)) ** 2;
  const shown = (color: number, shift: number): number => (((color >>> shift) & 255) * (color >>> 24)) / 255;
  for (const shift of [0, 8, 16]) sum += (shown(first, shift) - shown(second, shift)) ** 2;
  return sum;
}

function nearest(color: number, colors: number[]): number {
  return colors.reduce((best, other) => (distance(color, other) < distance(color, best) ? other : best));
}

/** Drops the visible colours that would be missed least, until `most` are left. */
function commonColors(words: Uint32Array, most: number): number[] {
  const counts = new Map<number, number>();
  for (const word of words) if (word >>> 24) counts.set(word, (counts.get(word) ?? 0) + 1);
  const colors = [...counts.keys()];
  while (colors.length > most) {
    const losses = colors.map(
      (color, at) => (counts.get(color) ?? 0) * distance(color, nearest(color, colors.toSpliced(at, 1))),
    );
    colors.splice(losses.indexOf(Math.min(...losses)), 1);
  }
  return colors;
}

/** A few opaque colours that stand for all of `bled`. */
async function bleedColors(bled: Uint32Array): Promise<number[]> {
  if (bled.length === 0) return [];
  const step = Math.ceil(bled.length / MOST_BLEED_SAMPLES);
  const samples = bled.filter((_, at) => at % step === 0).map((word) => word | OPAQUE);
  const row = { width: samples.length, height: 1, data: new Uint8Array(samples.buffer) };
  return [...new Set(wordsOf(await decode(await quantizedPng(row, { colours: BLEED_COLORS }))))];
}

/** The quantiser gives all clear pixels one colour. This makes room in its palette for those of the `original`. */
async function restoreBleed(original: Uint32Array, quantized: Uint32Array): Promise<void> {
  const clear = [OPAQUE, ...(await bleedColors(original.filter((word) => word !== 0 && word >>> 24 === 0)))];
  const visible = commonColors(quantized, PALETTE_SIZE - clear.length);
  const known = new Map<number, number>();
  for (let pixel = 0; pixel < quantized.length; pixel++) {
    const color = quantized[pixel] >>> 24 ? quantized[pixel] : original[pixel] & ~OPAQUE;
    if (!known.has(color))
      known.set(color, color >>> 24 ? nearest(color, visible) : nearest(color | OPAQUE, clear) & ~OPAQUE);
    quantized[pixel] = known.get(color) ?? 0;
  }
}

/** A PNG of at most 256 colours. The pixels have straight alpha, and are bled already if that is the `finish`. */
export async function encodePalettePng(
  pixels: Pixels,
  { quality, compression }: EncodeOptions,
  finish: AlphaHandling | undefined,
): Promise<Uint8Array> {
  const file = await quantizedPng(pixels, { quality, effort: EFFORT[compression] });
  if (!finish) return file;
  const quantized = { ...pixels, data: await decode(file) };
  if (finish === 'bleed') await restoreBleed(wordsOf(pixels.data), wordsOf(quantized.data));
  else premultiply(quantized);
  const finished = encodeIndexedPng(quantized, compression);
  if (!finished) throw new RangeError('a quantised page has too many colours');
  return finished;
}
