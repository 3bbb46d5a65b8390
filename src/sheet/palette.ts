// Palette pages are quantised by sharp, whose pages are truer than those of the quantiser behind `--colors`. That one
// stays for `--colors`, since sharp cannot give an exact number of colours.
import type { PngOptions } from 'sharp';
import type { Histogram } from '../frames/colors/quantize.js';
import { ALPHA_BITS, nearest, squaredDistance, toPoint } from '../frames/colors/space.js';
import { premultiply } from '../support/alpha.js';
import { getOrCreate } from '../support/get-or-create.js';
import { type Pixels, wordsOf } from '../support/pixels.js';
import type { EncodeOptions } from './image-formats.js';
import { encodeIndexedPng, PALETTE_SIZE } from './png/indexed.js';
import { sharpImage } from './sharp.js';
import type { AlphaHandling } from './sprites.js';

const EFFORT = { fast: 4, default: 7, small: 9 };
/** This many entries of the palette are transparent, and hold the colours of the bleed. */
const BLEED_COLORS = 16;
const MAX_BLEED_SAMPLES = 2 ** 16;

async function quantizedPng(pixels: Pixels, options: PngOptions): Promise<Uint8Array> {
  // Dithering would make still areas crawl from frame to frame.
  return (await sharpImage(pixels)).png({ ...options, palette: true, dither: 0 }).toBuffer();
}

async function decode(file: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await (await sharpImage(file)).ensureAlpha().raw().toBuffer());
}

/** A few opaque colours that stand for those of a page's transparent pixels. */
async function bleedColorsOf(page: Uint32Array): Promise<number[]> {
  const bled = page.filter((word) => word !== 0 && !(word & ALPHA_BITS));
  if (bled.length === 0) return [];
  const step = Math.ceil(bled.length / MAX_BLEED_SAMPLES);
  const samples = bled.filter((_, index) => index % step === 0).map((word) => word | ALPHA_BITS);
  const row = { width: samples.length, height: 1, data: new Uint8Array(samples.buffer) };
  return [...new Set(wordsOf(await decode(await quantizedPng(row, { colours: BLEED_COLORS }))))];
}

function histogramOf(words: Uint32Array): Histogram {
  const histogram: Histogram = new Map();
  for (const word of words) histogram.set(word, (histogram.get(word) ?? 0) + 1);
  return histogram;
}

/** Drops the colours whose loss shows least, until `most` are left. */
function mostNeededColors(histogram: Histogram, most: number): number[] {
  const colors = [...histogram].map(([color, pixels]) => ({ color, pixels, point: toPoint(color) }));
  while (colors.length > most) {
    const losses = colors.map(({ pixels, point }, index) => {
      const others = colors.toSpliced(index, 1).map((other) => other.point);
      return pixels * squaredDistance(point, others[nearest(others, point)]);
    });
    colors.splice(losses.indexOf(Math.min(...losses)), 1);
  }
  return colors.map(({ color }) => color);
}

/** Gives a function from a colour to the nearest one of the palette. */
function mapperTo(palette: number[]): (color: number) => number {
  const [points, known] = [palette.map(toPoint), new Map<number, number>()];
  const find = (color: number): number => palette[nearest(points, toPoint(color))];
  return (color) => getOrCreate(known, color, find);
}

/** sharp gives all transparent pixels one colour. This makes room in its palette for the bleed of the `original`. */
async function restoreBleed(original: Uint32Array, quantized: Uint32Array): Promise<void> {
  const bleedColors = [ALPHA_BITS, ...(await bleedColorsOf(original))];
  const visible = histogramOf(quantized.filter((word) => word & ALPHA_BITS));
  const toVisible = mapperTo(mostNeededColors(visible, PALETTE_SIZE - bleedColors.length));
  const toBleed = mapperTo(bleedColors);
  for (const [pixel, word] of quantized.entries())
    quantized[pixel] = word & ALPHA_BITS ? toVisible(word) : toBleed(original[pixel] | ALPHA_BITS) & ~ALPHA_BITS;
}

/** A PNG of at most 256 colours. The pixels have straight alpha, and are bled already if `alpha` asks for that. */
export async function encodePalettePng(
  pixels: Pixels,
  { quality, compression }: EncodeOptions,
  alpha: AlphaHandling | undefined,
): Promise<Uint8Array> {
  const file = await quantizedPng(pixels, { quality, effort: EFFORT[compression] });
  if (!alpha) return file;
  const quantized = { ...pixels, data: await decode(file) };
  if (alpha === 'bleed') await restoreBleed(wordsOf(pixels.data), wordsOf(quantized.data));
  else premultiply(quantized);
  const indexed = encodeIndexedPng(quantized, compression);
  if (!indexed) throw new RangeError('a quantised page has too many colours');
  return indexed;
}
