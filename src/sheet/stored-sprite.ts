// Sprites are stored in shared memory until their page is composed. About half of a trimmed sprite is transparent, and
// touching new memory costs more than copying. So each row is stored without the transparent pixels at its ends.
// The layout, in 32-bit words:
// - for each row, the index of its first stored pixel, and that pixel's column;
// - the number of stored pixels;
// - the pixels.
import type { Rect, Size } from '../rig/geometry.js';
import { copyBytes, type Pixels } from '../support/pixels.js';
import { allocateBuffers, type PageRows } from './kernels.js';

/** Rows pass through the kernels in bands of this size, which fit the CPU's cache. */
const BAND_BYTES = 2 ** 18;

function tableBytes(rows: number): number {
  return 8 * rows + 4;
}

/** The most bytes that a stored sprite of this size can take. */
export function storedBytes({ width, height }: Size): number {
  return tableBytes(height) + 4 * width * height;
}

/**
 * Stores the `rect` of `source` in `memory`, from byte `offset` on.
 * Returns a view of the words written, which are equal for sprites with equal pixels.
 */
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

  /** Copies the sprite to (left, top) of a transparent `target`. Rows are clipped, but all columns must fit. */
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
