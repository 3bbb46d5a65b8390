import { asBuffer } from '../../support/bytes.js';
import { damaged } from '../../support/errors.js';

function outOfBounds(what: string): Error {
  return damaged(`the file is cut short or damaged: ${what} would lie beyond its end`);
}

/**
 * A fixed-size record of a version 1 file. `at` is a byte offset within the record. Every pointer is checked against
 * the file's length.
 */
export class BinaryRecord {
  private readonly file: Buffer;

  constructor(
    bytes: Uint8Array,
    private readonly start: number,
    size: number,
  ) {
    this.file = asBuffer(bytes);
    if (start + size > bytes.length) throw outOfBounds('its header');
  }

  uint(at: number): number {
    return this.file.readUInt32LE(this.start + at);
  }

  int(at: number): number {
    return this.file.readInt32LE(this.start + at);
  }

  float(at: number): number {
    const value = this.file.readFloatLE(this.start + at);
    if (!Number.isFinite(value)) throw damaged(`the number at byte ${this.start + at} is ${value}`);
    return value;
  }

  /** The bytes that the 64-bit file offset stored at `at` points to. */
  bytes(at: number, length: number, what: string): Uint8Array {
    const start = this.offset(at, length, what);
    return new Uint8Array(this.file.subarray(start, start + length));
  }

  text(at: number): string {
    const start = this.offset(at, 1, 'a name');
    const end = this.file.indexOf(0, start);
    if (end < 0) throw outOfBounds('a name');
    return start === 0 ? '' : this.file.toString('utf8', start, Math.min(end, start + 1024));
  }

  /** The records that the file offset stored at `at` points to. The offset of an empty list is ignored. */
  list(at: number, count: number, size: number, what: string): BinaryRecord[] {
    const start = count === 0 ? 0 : this.offset(at, count * size, `its ${count} ${what}`);
    return Array.from({ length: count }, (_, index) => new BinaryRecord(this.file, start + index * size, size));
  }

  private offset(at: number, length: number, what: string): number {
    const offset = this.uint(at) + this.uint(at + 4) * 2 ** 32;
    if (offset + length > this.file.length) throw outOfBounds(what);
    return offset;
  }
}
