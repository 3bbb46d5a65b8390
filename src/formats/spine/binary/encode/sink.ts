import { RigbakeError } from '../../../../support/errors.js';

const INITIAL_BYTES = 4096;

/** `what` completes "a binary cannot hold". */
export function cannotHold(what: string, remedy = 'Correct that in the rig'): RigbakeError {
  return new RigbakeError(`a Spine binary cannot hold ${what}`, `${remedy}, or bake the rig as JSON.`);
}

/** Packs booleans into flags, starting at the lowest bit. */
export function packFlags(...bits: boolean[]): number {
  return bits.reduce((flags, isSet, bit) => flags | (Number(isSet) << bit), 0);
}

function checkInteger(value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw cannotHold(`the number ${value} where it stores a whole number from ${min} to ${max}`);
}

function checkInt32(value: number): number {
  return checkInteger(value, -(2 ** 31), 2 ** 31 - 1);
}

/** Writes the big-endian primitives of a binary skeleton. A number that does not fit its type is an error. */
export class ByteSink {
  private buffer = Buffer.alloc(INITIAL_BYTES);
  private length = 0;

  /** All that has been written. */
  get written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  byte(value: number): void {
    this.reserve(1);
    this.length = this.buffer.writeUInt8(checkInteger(value, 0, 0xff), this.length);
  }

  /** A byte for each value. */
  booleans(...values: boolean[]): void {
    for (const value of values) this.byte(Number(value));
  }

  short(value: number): void {
    this.reserve(2);
    this.length = this.buffer.writeUInt16BE(checkInteger(value, 0, 0xffff), this.length);
  }

  int(value: number): void {
    this.reserve(4);
    this.length = this.buffer.writeInt32BE(checkInt32(value), this.length);
  }

  float(value: number): void {
    if (Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
      throw cannotHold(`the number ${value}, which is too large for 32 bits`);
    }
    this.reserve(4);
    this.length = this.buffer.writeFloatBE(value, this.length);
  }

  floats(values: readonly number[]): void {
    for (const value of values) this.float(value);
  }

  /** Writes a signed 32-bit integer, as seven bits a byte with the lowest bits first. */
  varint(value: number): void {
    let rest = checkInt32(value) >>> 0;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  zigzag(value: number): void {
    this.varint((checkInt32(value) << 1) ^ (value >> 31));
  }

  string(text: string | undefined): void {
    const bytes = Buffer.from(text ?? '');
    this.varint(text === undefined ? 0 : bytes.length + 1);
    this.bytes(bytes);
  }

  /** A byte for each channel. Channels are from 0 to 1. */
  color(channels: readonly number[]): void {
    for (const channel of channels) this.byte(Math.round(255 * channel));
  }

  /** A count, then the items. */
  list<Item>(items: readonly Item[], write: (item: Item, index: number) => void): void {
    this.varint(items.length);
    items.forEach(write);
  }

  private reserve(length: number): void {
    if (this.length + length > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], 2 * (this.length + length));
  }
}
