import { asBuffer } from '../../../support/bytes.js';
import type { JsonObject } from '../../../support/json.js';
import { enforce, type LimitName, type Limits } from '../../../support/limits.js';

/** The bytes do not match the binary layout of the stated version. */
export class LayoutError extends Error {}

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function hasFlag(flags: number, mask: number): boolean {
  return (flags & mask) !== 0;
}

/**
 * Reads the big-endian primitives of a binary skeleton. A count is checked against the remaining bytes before
 * allocating.
 */
export class ByteStream {
  /** How many bytes have been read. */
  position = 0;
  private readonly buffer: Buffer;
  private readonly counted = new Map<LimitName, number>();

  constructor(
    bytes: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.buffer = asBuffer(bytes);
  }

  get remaining(): number {
    return this.buffer.length - this.position;
  }

  bytes(length: number): Buffer {
    return this.buffer.subarray(this.advance(length), this.position);
  }

  byte(): number {
    return this.buffer[this.advance(1)];
  }

  boolean(): boolean {
    return this.byte() !== 0;
  }

  short(): number {
    return this.buffer.readUInt16BE(this.advance(2));
  }

  int(): number {
    return this.buffer.readInt32BE(this.advance(4));
  }

  float(): number {
    return this.buffer.readFloatBE(this.advance(4));
  }

  floats(count: number): number[] {
    return this.repeat(this.checkCount(count, 4), () => this.float());
  }

  /** One float for each key. */
  floatFields(...keys: string[]): JsonObject {
    const fields: JsonObject = {};
    for (const key of keys) fields[key] = this.float();
    return fields;
  }

  /** Reads a signed 32-bit integer, stored as seven bits a byte with the lowest bits first. */
  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) break;
    }
    return value;
  }

  zigzag(): number {
    const value = this.varint();
    return (value >>> 1) ^ -(value & 1);
  }

  string(): string | undefined {
    const stored = this.varint();
    if (stored === 0) return undefined;
    const bytes = this.bytes(this.checkCount(stored - 1));
    try {
      return UTF8.decode(bytes);
    } catch {
      throw new LayoutError('a name is not valid UTF-8');
    }
  }

  /** Hex digits, two for each channel. */
  color(channels: 3 | 4): string {
    return this.bytes(channels).toString('hex');
  }

  /** Reads the number of items that follow, and counts them towards `limit`. */
  count(limit: LimitName = 'keys'): number {
    const count = this.checkCount(this.varint());
    const total = (this.counted.get(limit) ?? 0) + count;
    this.counted.set(limit, total);
    enforce(this.limits, limit, total);
    return count;
  }

  /** A count, then that many items. */
  list<Item>(read: (index: number) => Item, limit?: LimitName): Item[] {
    return this.repeat(this.count(limit), read);
  }

  repeat<Item>(count: number, read: (index: number) => Item): Item[] {
    const items: Item[] = [];
    for (let index = 0, end = this.checkCount(count); index < end; index++) items.push(read(index));
    return items;
  }

  /** The item at `index`, which is read from the stream by default. `kind` names the items in messages. */
  pick<Item>(items: readonly (Item | undefined)[], kind: string, index = this.varint()): Item {
    const item = items[index];
    if (item === undefined) throw new LayoutError(`there is no ${kind} number ${index}`);
    return item;
  }

  private checkCount(count: number, bytesEach = 1): number {
    if (count >= 0 && count * bytesEach <= this.remaining) return count;
    throw new LayoutError(`a count of ${count} does not fit the ${this.remaining} bytes that are left`);
  }

  private advance(length: number): number {
    if (length > this.remaining) throw new LayoutError('it ends too soon');
    this.position += length;
    return this.position - length;
  }
}
