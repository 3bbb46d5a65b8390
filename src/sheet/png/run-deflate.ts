import type { Kernels } from '../kernels.js';
import { canonicalCodes, codeLengths } from './huffman.js';

const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const LONGEST_RUN = 258;
/** What `writeCodes` can take. */
const LONGEST_CODE = 14;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** For each run length from 3: its symbol, and the extra bits that follow it. */
const RUN_SYMBOLS = Array.from({ length: LONGEST_RUN - 2 }, (_, above) => {
  if (above === LONGEST_RUN - 3) return { symbol: 285, extra: 0, extraBits: 0 };
  const extraBits = Math.max(0, 29 - Math.clz32(above));
  return { symbol: 257 + 4 * extraBits + (above >> extraBits), extra: above & ((1 << extraBits) - 1), extraBits };
});

/** The bytes that deflating `length` bytes needs beside them. */
export function deflateBuffers(length: number): Record<'spans' | 'counts' | 'codes' | 'out', number> {
  return {
    // A span takes 8 bytes, and stands for at least 6.
    spans: (8 * length) / 6 + 16,
    counts: 4 * (4 * 256 + LONGEST_RUN + 1),
    codes: 4 * (256 + LONGEST_RUN + 1),
    out: (LONGEST_CODE * length) / 8 + 512,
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

/** A block with its own code and one distance, 1. Each code length is spelt in four bits. */
function writeBlockHeader(writer: BitWriter, lengths: number[]): void {
  writer.write(0b100, 3);
  writer.write(SYMBOLS - 257, 5);
  writer.write(1, 5);
  writer.write(CODE_LENGTH_ORDER.length - 4, 4);
  for (const symbol of CODE_LENGTH_ORDER) writer.write(symbol < 16 ? 4 : 0, 3);
  const spelling = canonicalCodes(new Array<number>(16).fill(4));
  // Some decoders insist on a complete distance code, so it has a second, unused symbol.
  for (const length of [...lengths, 1, 1]) writer.write(spelling[length], 4);
}

/**
 * Deflates with runs as the only matches, which on filtered pictures is nearly as small as a full search and many
 * times as fast. The result ends on a whole byte and is not final, so strips can be joined.
 */
export function deflateRuns(
  kernels: Kernels,
  start: number,
  length: number,
  at: ReturnType<typeof deflateBuffers>,
): Uint8Array {
  const { buffer } = kernels.memory;
  const found = new Uint32Array(buffer, at.counts, 4 * 256 + LONGEST_RUN + 1).fill(0);
  const spansEnd = kernels.findRuns(start, length, at.spans, at.counts);

  const counts = new Array<number>(SYMBOLS).fill(0);
  for (let entry = 0; entry < 4 * 256; entry++) counts[entry & 255] += found[entry];
  for (let above = 0; above < RUN_SYMBOLS.length; above++)
    counts[RUN_SYMBOLS[above].symbol] += found[4 * 256 + 3 + above];
  counts[END_OF_BLOCK] = 1;
  const lengths = codeLengths(counts, LONGEST_CODE);
  const codes = canonicalCodes(lengths);

  const table = new Uint32Array(buffer, at.codes, 256 + LONGEST_RUN + 1).fill(0);
  for (let literal = 0; literal < 256; literal++) table[literal] = (codes[literal] << 8) | lengths[literal];
  for (let above = 0; above < RUN_SYMBOLS.length; above++) {
    const { symbol, extra, extraBits } = RUN_SYMBOLS[above];
    // The distance's code is one more bit, a zero.
    table[256 + 3 + above] = ((codes[symbol] | (extra << lengths[symbol])) << 8) | (lengths[symbol] + extraBits + 1);
  }

  const writer = new BitWriter(new Uint8Array(buffer, at.out));
  writeBlockHeader(writer, lengths);
  writer.count = kernels.writeCodes(start, at.spans, spansEnd, at.codes, at.out, writer.count);
  writer.write(codes[END_OF_BLOCK], lengths[END_OF_BLOCK]);
  // An empty stored block pads to a whole byte.
  writer.write(0, 3);
  writer.write(0, -writer.count & 7);
  writer.write(0xffff0000, 32);
  return writer.bytes.subarray(0, writer.count >> 3);
}
