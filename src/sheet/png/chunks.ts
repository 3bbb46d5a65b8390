import type { Size } from '../../rig/geometry.js';
import { crc32 } from '../../support/bytes.js';

export const COLOR_TYPES = { indexed: 3, rgba: 6 };

export function chunkOf(type: string, data: Uint8Array): Uint8Array {
  const chunk = Buffer.allocUnsafeSlow(data.length + 12);
  chunk.writeUInt32BE(data.length);
  chunk.write(type, 4, 'latin1');
  chunk.set(data, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), data.length + 8);
  return chunk;
}

/** The pieces of an 8-bit PNG file in order: the signature, IHDR, `chunks` and IEND. */
export function pngFile({ width, height }: Size, colorType: number, chunks: Uint8Array[]): Uint8Array[] {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colorType, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const signature = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
  return [signature, chunkOf('IHDR', header), ...chunks, chunkOf('IEND', new Uint8Array())];
}
