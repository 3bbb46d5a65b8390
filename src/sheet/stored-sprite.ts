// Sprites wait for their page in memory that all threads share. About half of a trimmed one is still empty, and
// touching new memory costs more than copying, so each row is stored without the empty pixels at its ends.
// In words: the column at which each row begins; where each row's pixels begin, and where the last ends; the pixels.
import type { Rect, Size } from '../rig/geometry.js';
import { copyBytes, type Pixels, wordsOf } from '../support/pixels.js';

/** The most that a sprite of this size takes. */
export function storedBytes({ width, height }: Size): number {
  return 4 * (2 * height + 1 + width * height);
}

/**
 * Stores the `rect` of `source` at `offset` bytes, and returns the words that it took: equal for equal pixels.
 * The rows are first moved together within `source`, which spoils it.
 */
export function storeSprite(source: Pixels, rect: Rect, memory: ArrayBufferLike, offset: number): Uint32Array {
  const { width, height } = rect;
  const [from, to] = [wordsOf(source.data), new Uint32Array(memory, offset, storedBytes(rect) / 4)];
  const start = 2 * height + 1;
  let filled = start;
  for (let y = 0; y < height; y++) {
    const row = (rect.y + y) * source.width + rect.x;
    let first = row;
    let end = row + width;
    while (first < end && from[first] === 0) first++;
    while (end > first && from[end - 1] === 0) end--;
    to[y] = first - row;
    to[height + y] = filled;
    from.copyWithin(filled - start, first, end);
    filled += end - first;
  }
  to[2 * height] = filled;
  const bytes = 4 * (filled - start);
  copyBytes(source.data.subarray(0, bytes), new Uint8Array(memory, offset + 4 * start, bytes));
  return to.subarray(0, filled);
}

export class StoredSprite {
  private readonly words: Uint32Array;
  private readonly height: number;

  constructor(memory: ArrayBufferLike, offset: number, size: Size) {
    this.words = new Uint32Array(memory, offset, storedBytes(size) / 4);
    this.height = size.height;
  }

  pixelAt(x: number, y: number): number {
    const { words, height } = this;
    const at = words[height + y] + x - words[y];
    return x >= words[y] && at < words[height + y + 1] ? words[at] : 0;
  }

  /** Onto a transparent `target`, which may lack some of its rows but none of its columns. */
  paste(target: Pixels, left: number, top: number): void {
    const { words, height } = this;
    const to = wordsOf(target.data);
    for (let y = Math.max(0, -top); y < Math.min(height, target.height - top); y++) {
      let pixel = (top + y) * target.width + left + words[y];
      for (let at = words[height + y], end = words[height + y + 1]; at < end; at++) to[pixel++] = words[at];
    }
  }
}
