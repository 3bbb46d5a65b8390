import type { SheetKernels } from '../kernels.js';
import { canonicalCodes, codeLengths } from './huffman.js';

const END_OF_BLOCK = 256;
const SYMBOL_COUNT = 286;
const MAX_RUN_LENGTH = 258;
/** In bits: the longest code that `writeCodes` can take. Deflate itself allows 15. */
const MAX_CODE_LENGTH = 14;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** For each run length from 3 up: deflate's length symbol, and the extra bits that follow it. */
const RUN_SYMBOLS = Array.from({ length: MAX_RUN_LENGTH - 2 }, (_, lengthIndex) => {
  if (lengthIndex === MAX_RUN_LENGTH - 3) return { symbol: 285, extra: 0, extraBits: 0 };
  const extraBits = Math.max(0, 29 - Math.clz32(lengthIndex));
  return {
    symbol: 257 + 4 * extraBits + (lengthIndex >> extraBits),
    extra: lengthIndex & ((1 << extraBits) - 1),
    extraBits,
  };
});

/** The byte sizes of the buffers that `deflateRle` needs for an input of `length` bytes. */
export function deflateBufferSizes(length: number): Record<'sequences' | 'counts' | 'codes' | 'out', number> {
  return {
    // A sequence takes 8 bytes, and stands for at least 6 bytes of input.
    sequences: (8 * length) / 6 + 16,
    counts: 4 * (4 * 256 + MAX_RUN_LENGTH + 1),
    codes: 4 * (256 + MAX_RUN_LENGTH + 1),
    out: (MAX_CODE_LENGTH * length) / 8 + 512,
  };
}

class BitWriter {
  count = 0;

  constructor(readonly bytes: Uint8Array) {}

  write(value: number, length: number): void {
    for (let bit = 0; bit < length; bit++, this.count++) {
      const used = this.count & 7;
      this.bytes[this.count >> 3] = (this.bytes[this.count >> 3] & ((1 << used) - 1)) | (((value >> bit) & 1) << used);
    }
  }
}

/** The header of a dynamic Huffman block whose only match distance is 1. Each code length is written in four bits. */
function writeBlockHeader(writer: BitWriter, lengths: number[]): void {
  writer.write(0b100, 3);
  writer.write(SYMBOL_COUNT - 257, 5);
  writer.write(1, 5);
  writer.write(CODE_LENGTH_ORDER.length - 4, 4);
  for (const symbol of CODE_LENGTH_ORDER) writer.write(symbol < 16 ? 4 : 0, 3);
  const codeLengthCodes = canonicalCodes(new Array<number>(16).fill(4));
  // Some decoders insist on a complete distance code, so it has a second, unused symbol.
  for (const length of [...lengths, 1, 1]) writer.write(codeLengthCodes[length], 4);
}

/**
 * Deflates with runs of one byte as the only matches, like zlib's Z_RLE. On filtered scanlines that is nearly as small
 * as a full LZ77 search, and many times as fast.
 * The result ends on a byte boundary and has no final block, so strips can be concatenated.
 */
export function deflateRle(
  kernels: SheetKernels,
  start: number,
  length: number,
  at: ReturnType<typeof deflateBufferSizes>,
): Uint8Array {
  const { buffer } = kernels.memory;
  const histogram = new Uint32Array(buffer, at.counts, 4 * 256 + MAX_RUN_LENGTH + 1).fill(0);
  const sequencesEnd = kernels.findRuns(start, length, at.sequences, at.counts);

  const counts = new Array<number>(SYMBOL_COUNT).fill(0);
  for (let entry = 0; entry < 4 * 256; entry++) counts[entry & 255] += histogram[entry];
  for (let lengthIndex = 0; lengthIndex < RUN_SYMBOLS.length; lengthIndex++)
    counts[RUN_SYMBOLS[lengthIndex].symbol] += histogram[4 * 256 + 3 + lengthIndex];
  counts[END_OF_BLOCK] = 1;
  const lengths = codeLengths(counts, MAX_CODE_LENGTH);
  const codes = canonicalCodes(lengths);

  const table = new Uint32Array(buffer, at.codes, 256 + MAX_RUN_LENGTH + 1).fill(0);
  for (let literal = 0; literal < 256; literal++) table[literal] = (codes[literal] << 8) | lengths[literal];
  for (let lengthIndex = 0; lengthIndex < RUN_SYMBOLS.length; lengthIndex++) {
    const { symbol, extra, extraBits } = RUN_SYMBOLS[lengthIndex];
    // The distance's code is one more bit, a zero.
    table[256 + 3 + lengthIndex] =
      ((codes[symbol] | (extra << lengths[symbol])) << 8) | (lengths[symbol] + extraBits + 1);
  }

  const writer = new BitWriter(new Uint8Array(buffer, at.out));
  writeBlockHeader(writer, lengths);
  writer.count = kernels.writeCodes(start, at.sequences, sequencesEnd, at.codes, at.out, writer.count);
  writer.write(codes[END_OF_BLOCK], lengths[END_OF_BLOCK]);
  // An empty stored block pads to a whole byte.
  writer.write(0, 3);
  writer.write(0, -writer.count & 7);
  writer.write(0xffff0000, 32);
  return writer.bytes.subarray(0, writer.count >> 3);
}
