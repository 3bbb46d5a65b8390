import { asBuffer } from '../../support/bytes.js';
import { damaged } from '../../support/errors.js';
import { Fields } from '../../support/json.js';
import { enforce, type Limits } from '../../support/limits.js';

const HEADER_OFFSET = 12;

export function truncatedError(what: string): Error {
  return damaged(`the binary file is cut short or damaged: its ${what}`);
}

/**
 * One array of a binary file. Every read is bounds-checked. Reads also count against the `keys` limit, since
 * overlapping records let a small file expand without bound.
 */
export class Table {
  constructor(
    private readonly name: string,
    private readonly values: Int16Array | Uint16Array | Float32Array,
    private readonly countReads: (count: number) => void,
  ) {}

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  slice(start: number, count: number): number[] {
    if (!Number.isInteger(start) || start < 0 || !(count >= 0) || start + count > this.values.length) {
      throw truncatedError(`${this.name} table has no ${count} entries at ${start}`);
    }
    this.countReads(count);
    const numbers = Array.from(this.values.subarray(start, start + count));
    if (!numbers.every(Number.isFinite)) throw truncatedError(`${this.name} table holds NaN or an infinite number`);
    return numbers;
  }

  at(index: number): number {
    return this.slice(index, 1)[0];
  }

  /** Indexes and counts are stored in signed tables, but use all 16 bits. */
  unsigned(start: number, count: number): number[] {
    return this.slice(start, count).map((value) => value & 0xffff);
  }
}

export type Tables = Record<'int' | 'float' | 'frameInt' | 'frameFloat' | 'frame' | 'timeline' | 'color', Table>;

export function readHeader(bytes: Uint8Array): { header: Fields; tablesOffset: number } {
  const tablesOffset = bytes.length < HEADER_OFFSET ? Infinity : HEADER_OFFSET + asBuffer(bytes).readUInt32LE(8);
  if (tablesOffset > bytes.length) throw truncatedError('header is longer than the file');
  return { header: Fields.parse(bytes.subarray(HEADER_OFFSET, tablesOffset)), tablesOffset };
}

export function openTables(bytes: Uint8Array, offsets: number[], limits: Limits): Tables {
  let valuesRead = 0;
  const countReads = (count: number): void => {
    valuesRead += count;
    enforce(limits, 'keys', valuesRead);
  };
  const table = (
    name: string,
    pair: number,
    Type: typeof Int16Array | typeof Uint16Array | typeof Float32Array,
  ): Table => {
    const [start = 0, length = 0] = offsets.slice(2 * pair, 2 * pair + 2);
    if (start < 0 || length < 0 || start + length > bytes.length)
      throw truncatedError(`${name} table ends beyond the file`);
    // Copy the bytes, since a typed array must be aligned to its element size.
    const { buffer } = new Uint8Array(bytes.subarray(start, start + length));
    return new Table(name, new Type(buffer, 0, Math.floor(buffer.byteLength / Type.BYTES_PER_ELEMENT)), countReads);
  };
  const int = table('int', 0, Int16Array);
  const color = table('color', 6, Int16Array);
  return {
    int,
    float: table('float', 1, Float32Array),
    frameInt: table('frameInt', 2, Int16Array),
    frameFloat: table('frameFloat', 3, Float32Array),
    frame: table('frame', 4, Int16Array),
    timeline: table('timeline', 5, Uint16Array),
    color: color.isEmpty ? int : color,
  };
}
