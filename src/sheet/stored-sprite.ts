// Sprites wait for their page in memory that all threads share. About half of a trimmed one is still empty, and
// touching new memory costs more than copying, so each row is stored without the empty pixels at its ends.
// In words: for each row, the pixels before it and the column at which it begins; the count of all; the pixels.
import type { Rect, Size } from '../rig/geometry.js';
import { copyBytes, type Pixels } from '../support/pixels.js';
import { allocateBuffers, type PageRows } from './kernels.js';

/** So much passes through the kernels at a time, and stays in the processor's cache meanwhile. */
const BAND_BYTES = 2 ** 18;

function tableBytes(rows: number): number {
  return 8 * rows + 4;
}

/** The most that a sprite of this size takes. */
export function storedBytes({ width, height }: Size): number {
  return tableBytes(height) + 4 * width * height;
}

/** Stores the `rect` of `source` at `offset` bytes, and returns the words that it took: equal for equal pixels. */
export function storeSprite(source: Pixels, rect: Rect, memory: ArrayBufferLike, offset: number): Uint32Array {
  const { width, height } = rect;
  const stride = 4 * source.width;
  const bandRows = Math.ceil(BAND_BYTES / stride);
  const { kernels, bytes, at } = allocateBuffers({ table: tableBytes(height), band: bandRows * stride });
  bytes.fill(0, at.table, at.table + 4);
  let end = offset + tableBytes(height);
  for (let y = 0; y < height; y += bandRows) {
    const rows = Math.min(bandRows, height - y);
    const start = (rect.y + y) * stride + 4 * rect.x;
    bytes.set(source.data.subarray(start, start + rows * stride), at.band);
    const length = kernels.packRows(at.band, stride, width, rows, at.table + 8 * y);
    copyBytes(bytes.subarray(at.band, at.band + length), new Uint8Array(memory, end, length));
    end += length;
  }
  new Uint8Array(memory, offset).set(bytes.subarray(at.table, at.table + tableBytes(height)));
  return new Uint32Array(memory, offset, (end - offset) / 4);
}

export class StoredSprite {
  private readonly table: Uint32Array;
  private readonly pixels: Uint32Array;
  private readonly height: number;

  constructor(memory: ArrayBufferLike, offset: number, { height }: Size) {
    this.table = new Uint32Array(memory, offset, tableBytes(height) / 4);
    this.pixels = new Uint32Array(memory, offset + tableBytes(height), this.table[2 * height]);
    this.height = height;
  }

  pixelAt(x: number, y: number): number {
    const { table } = this;
    const along = x - table[2 * y + 1];
    const at = table[2 * y] + along;
    return along >= 0 && at < table[2 * y + 2] ? this.pixels[at] : 0;
  }

  /** Onto a transparent `target`, which may lack some of its rows but none of its columns. */
  blit(target: PageRows, left: number, top: number): void {
    const { table, pixels } = this;
    const { kernels, scratch, data } = target;
    const first = Math.max(0, -top);
    const end = Math.min(this.height, target.height - top);
    if (first >= end) return;
    const packed = scratch + tableBytes(end - first);
    const length = 4 * (table[2 * end] - table[2 * first]);
    new Uint32Array(data.buffer, scratch).set(table.subarray(2 * first, 2 * end + 1));
    copyBytes(
      new Uint8Array(pixels.buffer, pixels.byteOffset + 4 * table[2 * first], length),
      new Uint8Array(data.buffer, packed, length),
    );
    const stride = 4 * target.width;
    kernels.unpackRows(packed, scratch, end - first, data.byteOffset + (top + first) * stride + 4 * left, stride);
  }
}
