import zlib from 'node:zlib';
import type { Compression } from '../../options/choices.js';
import { clamp, type Size } from '../../rig/geometry.js';
import { blit, type Pixels } from '../../support/pixels.js';
import { allocateBuffers, type PageRows } from '../kernels.js';
import { storedBytes } from '../stored-sprite.js';
import { COLOR_TYPES, chunkOf, pngFile } from './chunks.js';
import { deflateBufferSizes, deflateRle } from './run-deflate.js';

/** A strip has about this many pixels. The size is fixed, so that the file does not depend on the number of threads. */
const STRIP_PIXELS = 2 ** 19;
/** Art that RLE leaves larger than this is taken to be painted, and a full LZ77 search gains too little on it. */
const PAINTED_ART_BYTES_PER_PIXEL = 0.7;
/**
 * The size of the probe on which RLE and LZ77 are compared: a share of the strip, clamped to a range of bytes.
 * For a single frame, always probing the maximum would cost as much as drawing the frame.
 */
const PROBE = { share: 1 / 32, min: 2 ** 13, max: 2 ** 15 };
/** A strip gets the LZ77 search only if that shrinks the probe to less than this share of its RLE size. */
const MAX_LZ77_TO_RLE_RATIO = 0.88;
const ADLER_MODULUS = 65521;

/** Consecutive scanlines of a PNG, compressed independently into one IDAT chunk, so that any thread can encode them. */
export interface Strip {
  chunk: Uint8Array;
  /** The Adler-32 checksum and the length of the filtered scanlines, before compression. */
  adler: number;
  length: number;
}

/** Draws the picture's rows from `top` on into `target`, which is transparent and may be wider than the picture. */
export type RowSource = (target: PageRows, top: number) => void;

/** The first row of each strip, and the number of its rows. */
export function stripsOf({ width, height }: Size): [number, number][] {
  const rows = Math.ceil(STRIP_PIXELS / width);
  return Array.from({ length: Math.ceil(height / rows) }, (_, strip) => [
    strip * rows,
    Math.min(rows, height - strip * rows),
  ]);
}

function deflateWithZlib(bytes: Uint8Array, level: number, strategy?: number): Uint8Array {
  return zlib.deflateRawSync(bytes, { level, strategy, finishFlush: zlib.constants.Z_SYNC_FLUSH });
}

/** Flat art and pixel art repeat whole patterns, which RLE misses. This tries both methods on the middle of a strip. */
function benefitsFromLz77(filtered: Uint8Array): boolean {
  const length = clamp(Math.round(PROBE.share * filtered.length), PROBE.min, PROBE.max);
  const start = Math.max(0, (filtered.length - length) >> 1);
  const probe = filtered.subarray(start, start + length);
  return (
    deflateWithZlib(probe, 5).length < MAX_LZ77_TO_RLE_RATIO * deflateWithZlib(probe, 6, zlib.constants.Z_RLE).length
  );
}

export function encodeStrip(
  width: number,
  [top, rows]: [number, number],
  source: RowSource,
  compression: Compression,
): Strip {
  // Each row ends in a spare transparent pixel, which the Paeth filter reads as the left neighbour of the next row.
  const stride = 4 * (width + 1);
  const length = rows * (4 * width + 1);
  const size = { width: width + 1, height: rows + 1 };
  const { kernels, bytes, at } = allocateBuffers({
    pixels: 4 + size.height * stride,
    // Until the rows are filtered, this buffer is the scratch space for unpacking sprites.
    filtered: storedBytes(size),
    ...deflateBufferSizes(length),
  });
  const data = bytes.fill(0, at.pixels, at.filtered).subarray(at.pixels + 4, at.pixels + 4 + size.height * stride);
  source({ ...size, data, kernels, scratch: at.filtered }, top - 1);
  kernels.filterScanlines(at.pixels + 4 + stride, stride, 4 * width, rows, at.filtered);

  let compressed = deflateRle(kernels, at.filtered, length, at);
  const filtered = bytes.subarray(at.filtered, at.filtered + length);
  if (
    compression === 'small' ||
    (compression === 'default' &&
      compressed.length < PAINTED_ART_BYTES_PER_PIXEL * width * rows &&
      benefitsFromLz77(filtered))
  ) {
    const lz77 = deflateWithZlib(filtered, compression === 'small' ? 9 : 6);
    if (lz77.length < compressed.length) compressed = lz77;
  }
  return { chunk: chunkOf('IDAT', compressed), adler: kernels.adler32(at.filtered, length) >>> 0, length };
}

/** The pieces of the PNG file in order. The strips form one zlib stream, whose Adler-32 is combined from theirs. */
export function joinStrips(size: Size, strips: Strip[]): Uint8Array[] {
  let low = 1;
  let high = 0;
  for (const { adler, length } of strips) {
    high = (high + (adler >>> 16) + length * (low + ADLER_MODULUS - 1)) % ADLER_MODULUS;
    low = (low + (adler & 0xffff) + ADLER_MODULUS - 1) % ADLER_MODULUS;
  }
  const emptyFinalBlock = [3, 0];
  return pngFile(size, COLOR_TYPES.rgba, [
    chunkOf('IDAT', Uint8Array.of(0x78, 0x01)),
    ...strips.map(({ chunk }) => chunk),
    chunkOf('IDAT', Uint8Array.of(...emptyFinalBlock, high >> 8, high, low >> 8, low)),
  ]);
}

export function encodePng(pixels: Pixels, compression: Compression): Uint8Array {
  const source: RowSource = (target, top) => blit(pixels, target, 0, -top);
  return Buffer.concat(
    joinStrips(
      pixels,
      stripsOf(pixels).map((rows) => encodeStrip(pixels.width, rows, source, compression)),
    ),
  );
}
