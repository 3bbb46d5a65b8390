// Computes a mip level's texels with a separable filter: first vertically, then horizontally.
// Each source texel has a weight from 0 to 255, which is its coverage by the part that is drawn.

import { loadChannels, roundToBytes } from './convert';

/** See `AxisFilter` in src/render/axis-filter.ts. src/render/mip-levels.ts writes the fields in this order. */
@unmanaged
class AxisFilter {
  sourceLength: i32;
  length: i32;
  step: i32;
  margin: i32;
  /** The number of taps on each side of the middle one. */
  radius: i32;
  taps: usize;
}

/** The source texel at the centre of the mip texel `index`. */
function centreOf(filter: AxisFilter, index: i32): i32 {
  return (index - filter.margin) * filter.step;
}

/** Four bytes as floats. */
function loadFloats(address: usize): v128 {
  return f32x4.convert_i32x4_s(inline.always(loadChannels(address)));
}

function addWeighted(sum: v128, values: v128, weights: v128): v128 {
  return f32x4.add(sum, f32x4.mul(values, weights));
}

// One vertically filtered row: for each source column, the weighted sum of its texels and the sum of their weights.
// Both arrays are padded with zeros, so that the horizontal pass needs no bounds checks.
let sums: usize = 0;
let weightSums: usize = 0;
/** Outside this range of columns, `sums` holds only zeros. */
let visibleStart = 0;
let visibleEnd = 0;

/** Fills `sums` and `weightSums` from `rows` source rows, four columns at a time. */
function filterVertically(texels: usize, weights: usize, width: i32, taps: usize, rows: i32): void {
  visibleStart = width;
  visibleEnd = 0;
  for (let x = 0; x < width; x += 4) {
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    let weightSum = first;
    for (let row = 0, at = x; row < rows; row++, at += width) {
      if (load<u32>(weights + at) === 0) continue;
      const four = f32x4.mul(inline.always(loadFloats(weights + at)), v128.load32_splat(taps + 4 * row));
      weightSum = f32x4.add(weightSum, four);
      const texel = texels + 4 * at;
      if (!v128.any_true(v128.load(texel))) continue;
      first = addWeighted(first, inline.always(loadFloats(texel)), f32x4.shuffle(four, four, 0, 0, 0, 0));
      second = addWeighted(second, inline.always(loadFloats(texel + 4)), f32x4.shuffle(four, four, 1, 1, 1, 1));
      third = addWeighted(third, inline.always(loadFloats(texel + 8)), f32x4.shuffle(four, four, 2, 2, 2, 2));
      fourth = addWeighted(fourth, inline.always(loadFloats(texel + 12)), f32x4.shuffle(four, four, 3, 3, 3, 3));
    }
    v128.store(weightSums + 4 * x, weightSum);
    v128.store(sums + 16 * x, first);
    v128.store(sums + 16 * x, second, 16);
    v128.store(sums + 16 * x, third, 32);
    v128.store(sums + 16 * x, fourth, 48);
    if (v128.any_true(v128.or(v128.or(first, second), v128.or(third, fourth)))) {
      visibleStart = min(visibleStart, x);
      visibleEnd = x + 4;
    }
  }
  // The last group of four columns may have read into the next row, so the padding is cleared again.
  memory.fill(sums + 16 * width, 0, 3 * 16);
  memory.fill(weightSums + 4 * width, 0, 3 * 4);
}

/** The weight sums of four source columns that lie `step` apart. */
function loadWeightSums(column: i32, step: i32): v128 {
  const at = weightSums + 4 * column;
  if (step === 1) return v128.load(at);
  return f32x4(load<f32>(at), load<f32>(at + 4 * step), load<f32>(at + 8 * step), load<f32>(at + 12 * step));
}

/**
 * Filters `sums` horizontally and divides by the weights, which gives one row of the mip level, four texels at a time.
 */
function filterHorizontally(horizontal: AxisFilter, out: usize, filled: usize): void {
  const step = horizontal.step;
  const taps = horizontal.taps;
  const tapCount = 2 * horizontal.radius + 1;
  for (let x = 0, width = horizontal.length; x < width; x += 4) {
    const start = centreOf(horizontal, x) - horizontal.radius;
    const isVisible = start < visibleEnd && start + tapCount + 3 * step > visibleStart;
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    let weights = first;
    for (let index = 0; index < tapCount; index++) {
      const tap = v128.load32_splat(taps + 4 * index);
      weights = addWeighted(weights, inline.always(loadWeightSums(start + index, step)), tap);
      if (!isVisible) continue;
      const sum = sums + 16 * (start + index);
      first = addWeighted(first, v128.load(sum), tap);
      second = addWeighted(second, v128.load(sum + 16 * step), tap);
      third = addWeighted(third, v128.load(sum + 32 * step), tap);
      fourth = addWeighted(fourth, v128.load(sum + 48 * step), tap);
    }
    const hasWeight = f32x4.gt(weights, f32x4.splat(0));
    const inverseWeights = v128.and(f32x4.div(f32x4.splat(1), weights), hasWeight);
    const front = i16x8.narrow_i32x4_s(
      inline.always(roundToBytes(f32x4.mul(first, f32x4.shuffle(inverseWeights, inverseWeights, 0, 0, 0, 0)))),
      inline.always(roundToBytes(f32x4.mul(second, f32x4.shuffle(inverseWeights, inverseWeights, 1, 1, 1, 1)))),
    );
    const back = i16x8.narrow_i32x4_s(
      inline.always(roundToBytes(f32x4.mul(third, f32x4.shuffle(inverseWeights, inverseWeights, 2, 2, 2, 2)))),
      inline.always(roundToBytes(f32x4.mul(fourth, f32x4.shuffle(inverseWeights, inverseWeights, 3, 3, 3, 3)))),
    );
    v128.store(out + 4 * x, i8x16.narrow_i16x8_u(front, back));
    const flags = i16x8.narrow_i32x4_s(hasWeight, hasWeight);
    v128.store32_lane(filled + x, i8x16.narrow_i16x8_s(flags, flags), 0);
  }
}

/** The number of zero columns on each side of a row: as far as the horizontal pass can read. */
function paddingOf(horizontal: AxisFilter): i32 {
  return (horizontal.margin + 4) * horizontal.step + horizontal.radius;
}

export function prefilterScratchBytes(horizontal: AxisFilter): usize {
  return 20 * (horizontal.sourceLength + 2 * paddingOf(horizontal));
}

/** Writes the mip level's texels to `out`. `filled` gets a byte for each: 0 if all its source texels had no weight. */
export function prefilter(
  texels: usize,
  weights: usize,
  horizontal: AxisFilter,
  vertical: AxisFilter,
  scratch: usize,
  out: usize,
  filled: usize,
): void {
  const width = horizontal.sourceLength;
  const padding = paddingOf(horizontal);
  memory.fill(scratch, 0, prefilterScratchBytes(horizontal));
  sums = scratch + 16 * padding;
  weightSums = sums + 16 * (width + padding) + 4 * padding;
  for (let y = 0; y < vertical.length; y++) {
    const start = centreOf(vertical, y) - vertical.radius;
    const top = max(0, start);
    const bottom = min(vertical.sourceLength, start + 2 * vertical.radius + 1);
    filterVertically(
      texels + 4 * top * width,
      weights + top * width,
      width,
      vertical.taps + 4 * (top - start),
      bottom - top,
    );
    filterHorizontally(horizontal, out + 4 * y * horizontal.length, filled + y * horizontal.length);
  }
}
