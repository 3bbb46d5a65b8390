import zlib from 'node:zlib';
import { clamp, type Size } from '../../rig/geometry.js';
import { blit, type Pixels } from '../../support/pixels.js';
import { allocateBuffers, type PageRows } from '../kernels.js';
import { storedBytes } from '../stored-sprite.js';
import { COLOR_TYPES, chunkOf, pngFile } from './chunks.js';
import { deflateBufferSizes, deflateRle } from './run-deflate.js';

export type Compression = 'fast' | 'default' | 'small';

/** A strip is about this many pixels, whatever the number of threads, so the bytes never depend on it. */
const STRIP_PIXELS = 2 ** 19;
/** Above this many bytes a pixel the art is painted, and a search for matches gains too little for its time. */
const PAINTED_ART_BYTES_PER_PIXEL = 0.7;
/** The bytes of a strip on which both ways are tried. For a single frame, the most would cost as much as drawing it. */
const PROBE = { share: 1 / 32, min: 2 ** 13, max: 2 ** 15 };
/** The search must shrink the probe to this share of what runs alone give. */
const MAX_LZ77_TO_RLE_RATIO = 0.88;
const ADLER_MODULUS = 65521;

/** Some rows of a PNG, encoded apart from the others. */
export interface Strip {
  chunk: Uint8Array;
  /** Of the filtered bytes. */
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

/** Flat and pixel art repeats whole patterns, which runs miss. This tries both ways on the middle of a strip. */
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
  // One spare pixel ends each row, and is the zero that the filter reads left of the next.
  const stride = 4 * (width + 1);
  const length = rows * (4 * width + 1);
  const size = { width: width + 1, height: rows + 1 };
  const { kernels, bytes, at } = allocateBuffers({
    pixels: 4 + size.height * stride,
    // Until the rows are filtered, sprites pass through here.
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

/** The pieces of the file, in order. */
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
