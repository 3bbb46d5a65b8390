import { constants, inflateSync } from 'node:zlib';
import { asBuffer } from '../support/bytes.js';
import type { Pixels } from '../support/pixels.js';
import type { Kernels } from './kernels.js';

const PNG_START = '\x89PNG\r\n\x1a\n\0\0\0\rIHDR';
/** The end of the header: 8 bits a channel, RGBA, the one compression and filter method, and no interlacing. */
const PLAIN_RGBA = '\x08\x06\0\0\0';
const MAX_FILTER_TYPE = 4;

/** Inflates the IDAT chunks to filtered scanlines. Undefined if they are damaged or not exactly `length` bytes. */
function inflateImageData(file: Buffer, length: number): Buffer | undefined {
  const parts: Buffer[] = [];
  for (let at = 8; at + 12 <= file.length; at += 12 + file.readUInt32BE(at))
    if (file.toString('latin1', at + 4, at + 8) === 'IDAT')
      parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  try {
    const chunkSize = Math.max(constants.Z_MIN_CHUNK, length + 1);
    const scanlines = inflateSync(Buffer.concat(parts), { chunkSize, maxOutputLength: length });
    return scanlines.length === length ? scanlines : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Decodes a non-interlaced 8-bit RGBA PNG, the usual kind of atlas, to its stored values. Undefined for any other file,
 * and for a damaged one.
 * The canvas would need three times the memory, and loading sharp takes a tenth of a short bake.
 */
export function readRgbaPng(kernels: Kernels, png: Uint8Array): Pixels | undefined {
  const file = asBuffer(png);
  if (file.toString('latin1', 0, 16) !== PNG_START || file.toString('latin1', 24, 29) !== PLAIN_RGBA) return undefined;
  const [width, height] = [file.readUInt32BE(16), file.readUInt32BE(20)];
  const rowBytes = 4 * width;
  const scanlines = inflateImageData(file, height * (1 + rowBytes));
  if (!scanlines) return undefined;
  // Decoding is in place: each row of pixels overwrites scanlines that have been read.
  const data = new Uint8Array(scanlines.buffer, scanlines.byteOffset, height * rowBytes);
  return kernels.withScratchMemory(() => {
    const [filtered, pixels] = [kernels.allocate(rowBytes), kernels.push(new Uint8Array(rowBytes))];
    const { bytes } = kernels;
    for (let row = 0, start = 0; row < height; row++, start += 1 + rowBytes) {
      if (scanlines[start] > MAX_FILTER_TYPE) return undefined;
      bytes.set(scanlines.subarray(start + 1, start + 1 + rowBytes), filtered);
      kernels.run.unfilterScanline(scanlines[start], filtered, pixels, rowBytes);
      data.set(bytes.subarray(pixels, pixels + rowBytes), row * rowBytes);
    }
    return { width, height, data };
  });
}
