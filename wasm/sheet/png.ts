// The inner loops of the PNG encoder.

/** Shorter runs cost more as a match than as literals. */
const MIN_RUN_LENGTH = 6;
const ADLER_MODULUS: u64 = 65521;

function difference(first: v128, second: v128): v128 {
  return v128.or(i8x16.sub_sat_u(first, second), i8x16.sub_sat_u(second, first));
}

/** The Paeth predictor in 8-bit arithmetic: of the three neighbours, the one nearest to left + up - upperLeft. */
function paeth(left: v128, up: v128, upperLeft: v128): v128 {
  const toLeft = difference(up, upperLeft);
  const toUp = difference(left, upperLeft);
  const opposed = v128.xor(i8x16.ge_u(up, upperLeft), i8x16.ge_u(left, upperLeft));
  const toUpperLeft = v128.bitselect(difference(toLeft, toUp), i8x16.add_sat_u(toLeft, toUp), opposed);
  const other = v128.bitselect(up, upperLeft, i8x16.le_u(toUp, toUpperLeft));
  return v128.bitselect(left, other, i8x16.le_u(toLeft, i8x16.min_u(toUp, toUpperLeft)));
}

/**
 * Writes Paeth-filtered scanlines to `out`, each after its filter-type byte.
 * The source rows lie `stride` bytes apart, each after 4 zero bytes. The row above the first is read too.
 */
export function filterScanlines(pixels: usize, stride: usize, rowBytes: usize, rows: i32, out: usize): void {
  for (let row = 0; row < rows; row++) {
    store<u8>(out++, 4);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const here = pixels + at;
      const predicted = paeth(v128.load(here - 4), v128.load(here - stride), v128.load(here - stride - 4));
      v128.store(out + at, i8x16.sub(v128.load(here), predicted));
    }
    pixels += stride;
    out += rowBytes;
  }
}

function sumLanes(lanes: v128): u64 {
  const low = <u64>(<u32>i32x4.extract_lane(lanes, 0)) + <u64>(<u32>i32x4.extract_lane(lanes, 1));
  return low + <u64>(<u32>i32x4.extract_lane(lanes, 2)) + <u64>(<u32>i32x4.extract_lane(lanes, 3));
}

export function adler32(start: usize, length: usize): u32 {
  const firstWeights = i16x8(16, 15, 14, 13, 12, 11, 10, 9);
  const secondWeights = i16x8(8, 7, 6, 5, 4, 3, 2, 1);
  const end = start + length;
  let low: u64 = 1;
  let high: u64 = 0;
  let at = start;
  while (at + 16 <= end) {
    // The sums are reduced after at most 1024 blocks of 16 bytes, before a 32-bit lane can overflow.
    const blocks = min<usize>((end - at) >> 4, 1024);
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    for (const stop = at + 16 * blocks; at < stop; at += 16) {
      const bytes = v128.load(at);
      earlierSums = i32x4.add(earlierSums, sums);
      if (!v128.any_true(bytes)) continue;
      const first = i16x8.extend_low_i8x16_u(bytes);
      const second = i16x8.extend_high_i8x16_u(bytes);
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(i16x8.add(first, second), i16x8.splat(1)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(first, firstWeights));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(second, secondWeights));
    }
    high = (high + 16 * (low * <u64>blocks + sumLanes(earlierSums)) + sumLanes(weighted)) % ADLER_MODULUS;
    low = (low + sumLanes(sums)) % ADLER_MODULUS;
  }
  for (; at < end; at++) {
    low = (low + <u64>load<u8>(at)) % ADLER_MODULUS;
    high = (high + low) % ADLER_MODULUS;
  }
  return <u32>((high << 16) | low);
}

function increment(table: usize, index: u32): void {
  const at = table + ((<usize>index) << 2);
  store<u32>(at, load<u32>(at) + 1);
}

/** A mask of 16 bits, with a bit set for each byte that equals the byte before it. */
function repeatMask(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - 1)));
}

function nextRun(from: usize, end: usize): usize {
  for (let at = from; at < end; at += 17 - MIN_RUN_LENGTH) {
    const ones = repeatMask(at);
    const threes = ones & (ones >> 1) & (ones >> 2);
    const sixes = threes & (threes >> 3);
    if (sixes) {
      const found = at + <usize>ctz(sixes);
      return found + MIN_RUN_LENGTH <= end ? found : end;
    }
  }
  return end;
}

/**
 * Splits bytes into sequences, and returns the address after the last. A sequence is two u32s: a number of literals,
 * and the length of the run that follows them.
 * `counts` receives the histograms. The first four have 256 entries and share the literals, so that consecutive
 * increments do not wait on each other. The fifth has 259 entries, for the run lengths.
 */
export function findRuns(start: usize, length: usize, sequences: usize, counts: usize): usize {
  const end = start + length;
  let at = start;
  while (at < end) {
    const run = nextRun(at === start ? at + 1 : at, end);
    store<u32>(sequences, <u32>(run - at));
    for (; at + 4 <= run; at += 4) {
      const four = load<u32>(at);
      increment(counts, four & 255);
      increment(counts + 1024, (four >> 8) & 255);
      increment(counts + 2048, (four >> 16) & 255);
      increment(counts + 3072, four >> 24);
    }
    for (; at < run; at++) increment(counts, load<u8>(at));

    const stop = min<usize>(end, run + 258);
    for (let step: usize = 16; step === 16 && at < stop; at += step) step = <usize>ctz(~repeatMask(at));
    at = min<usize>(at, stop);
    store<u32>(sequences, <u32>(at - run), 4);
    increment(counts + 4096, <u32>(at - run));
    sequences += 8;
  }
  return sequences;
}

/**
 * Appends the sequences' Huffman codes to the `bitCount` bits already at `out`, and returns the new bit count.
 * `codes` has an entry for each literal, then one for each run length. An entry's low byte is the code's length in
 * bits, and the bytes above it are the code.
 * A literal has at most 14 bits, so that four fit in the 64-bit buffer between two writes.
 */
export function writeCodes(
  at: usize,
  sequences: usize,
  sequencesEnd: usize,
  codes: usize,
  out: usize,
  bitCount: u32,
): u32 {
  let cursor = out + <usize>(bitCount >> 3);
  let filled = <u64>(bitCount & 7);
  let bits = <u64>load<u8>(cursor) & ((1 << filled) - 1);
  for (; sequences < sequencesEnd; sequences += 8) {
    const run = at + <usize>load<u32>(sequences);
    for (; at + 4 <= run; at += 4) {
      const first = <u64>load<u32>(codes + ((<usize>load<u8>(at)) << 2));
      const second = <u64>load<u32>(codes + ((<usize>load<u8>(at, 1)) << 2));
      const third = <u64>load<u32>(codes + ((<usize>load<u8>(at, 2)) << 2));
      const fourth = <u64>load<u32>(codes + ((<usize>load<u8>(at, 3)) << 2));
      const front = (first >> 8) | ((second >> 8) << first);
      const back = (third >> 8) | ((fourth >> 8) << third);
      bits |= (front | (back << (first + second))) << filled;
      filled += (first + second + third + fourth) & 255;
      store<u64>(cursor, bits);
      cursor += <usize>(filled >> 3);
      bits >>= filled & 56;
      filled &= 7;
    }
    const length = <usize>load<u32>(sequences, 4);
    for (; at <= run; at++) {
      const code = <u64>load<u32>(codes + ((at < run ? <usize>load<u8>(at) : 256 + length) << 2));
      bits |= (code >> 8) << filled;
      filled += code & 255;
      store<u64>(cursor, bits);
      cursor += <usize>(filled >> 3);
      bits >>= filled & 56;
      filled &= 7;
    }
    at = run + length;
  }
  return ((<u32>(cursor - out)) << 3) + <u32>filled;
}
