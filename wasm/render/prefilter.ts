// Averages a texture over the size of a pixel beforehand, so that one bilinear sample stands for the whole pixel.
// Each texel has a weight, from 0 to 255: how much of it belongs to the part that is drawn.

import { loadChannels, storeChannels } from './convert';

/** As src/render/axis-filter.ts describes it. */
@unmanaged
class AxisFilter {
  sourceLength: i32;
  length: i32;
  step: i32;
  margin: i32;
  /** The taps on each side of the middle one. */
  radius: i32;
  taps: usize;
}

/** The source texel on which one of the level's lies. */
function centreOf(filter: AxisFilter, index: i32): i32 {
  return (index - filter.margin) * filter.step;
}

/** Where the tap of source texel 0 would be, for the filter around `centre`. */
function tapsAround(filter: AxisFilter, centre: i32): usize {
  return filter.taps + 4 * (filter.radius - centre);
}

/** Four bytes as floats. */
function loadFloats(address: usize): v128 {
  return f32x4.convert_i32x4_s(inline.always(loadChannels(address)));
}

function addTexel(texel: usize, weight: v128, sum: usize): void {
  const channels = inline.always(loadFloats(texel));
  v128.store(sum, f32x4.add(v128.load(sum), f32x4.mul(channels, weight)));
}

/** Adds a row of texels to the running sums of their columns, four columns at a time. */
function addRow(texels: usize, weights: usize, width: usize, tap: f32, sums: usize, weightSums: usize): void {
  const taps = f32x4.splat(tap);
  for (let x: usize = 0; x < width; x += 4) {
    if (load<u32>(weights + x) === 0) continue;
    const four = f32x4.mul(inline.always(loadFloats(weights + x)), taps);
    v128.store(weightSums + x * 4, f32x4.add(v128.load(weightSums + x * 4), four));
    const first = texels + x * 4;
    if (!v128.any_true(v128.load(first))) continue;
    const sum = sums + x * 16;
    inline.always(addTexel(first, f32x4.shuffle(four, four, 0, 0, 0, 0), sum));
    inline.always(addTexel(first + 4, f32x4.shuffle(four, four, 1, 1, 1, 1), sum + 16));
    inline.always(addTexel(first + 8, f32x4.shuffle(four, four, 2, 2, 2, 2), sum + 32));
    inline.always(addTexel(first + 12, f32x4.shuffle(four, four, 3, 3, 3, 3), sum + 48));
  }
}

/** Filters the columns' sums across, and divides them by their weight. */
function finishRow(across: AxisFilter, sums: usize, weightSums: usize, out: usize, filled: usize): void {
  const radius = across.radius;
  const lastColumn = across.sourceLength - 1;
  for (let x = 0, width = across.length; x < width; x++) {
    const centre = centreOf(across, x);
    const taps = tapsAround(across, centre);
    let sum = f32x4.splat(0);
    let weight = sum;
    for (let column = max(0, centre - radius), last = min(lastColumn, centre + radius); column <= last; column++) {
      const tap = v128.load32_splat(taps + 4 * column);
      sum = f32x4.add(sum, f32x4.mul(v128.load(sums + 16 * column), tap));
      weight = f32x4.add(weight, f32x4.mul(v128.load32_splat(weightSums + 4 * column), tap));
    }
    const isFilled = f32x4.extract_lane(weight, 0) > 0;
    store<u8>(filled + x, isFilled ? 1 : 0);
    if (isFilled) inline.always(storeChannels(out + 4 * x, f32x4.div(sum, weight)));
  }
}

/**
 * Writes the weighted means to `out`, and to `filled` a byte for each: 0 where the filter met no weight.
 * `scratch` takes 20 bytes for each source column, and for three more.
 */
export function prefilter(
  texels: usize,
  weights: usize,
  across: AxisFilter,
  down: AxisFilter,
  scratch: usize,
  out: usize,
  filled: usize,
): void {
  const sourceWidth = across.sourceLength;
  const weightSums = scratch + 16 * (sourceWidth + 3);
  for (let y = 0; y < down.length; y++) {
    memory.fill(scratch, 0, 20 * (sourceWidth + 3));
    const centre = centreOf(down, y);
    for (let row = max(0, centre - down.radius); row <= min(down.sourceLength - 1, centre + down.radius); row++) {
      const first = row * sourceWidth;
      const tap = load<f32>(tapsAround(down, centre) + 4 * row);
      addRow(texels + 4 * first, weights + first, sourceWidth, tap, scratch, weightSums);
    }
    finishRow(across, scratch, weightSums, out + 4 * y * across.length, filled + y * across.length);
  }
}

/** Distances count from 1, for a filled texel, to this. */
const FARTHEST: u8 = 255;

function takeIfNearer(texels: usize, distances: usize, here: i32, neighbour: i32): void {
  const distance = <i32>load<u8>(distances + neighbour) + 1;
  if (distance >= <i32>load<u8>(distances + here)) return;
  store<u8>(distances + here, distance);
  store<u32>(texels + 4 * here, load<u32>(texels + 4 * neighbour));
}

/** Lets each texel of a row take the colour that has reached the texel before it, or the one in `earlierRow`. */
function extendRow(texels: usize, distances: usize, first: i32, width: i32, direction: i32, earlierRow: i32): void {
  for (let x = 0, here = first; x < width; x++, here += direction) {
    if (load<u8>(distances + here) === 1) continue;
    if (x > 0) inline.always(takeIfNearer(texels, distances, here, here - direction));
    inline.always(takeIfNearer(texels, distances, here, here + earlierRow));
  }
}

/** Gives each texel whose byte in `filled` is 0 the colour of the nearest other one. `filled` is overwritten. */
export function extendColors(texels: usize, filled: usize, width: i32, height: i32): void {
  for (let at = 0; at < width * height; at++) {
    const isFilled = load<u8>(filled + at) !== 0;
    store<u8>(filled + at, isFilled ? 1 : FARTHEST);
    if (!isFilled) store<u32>(texels + 4 * at, 0);
  }
  for (let y = 0; y < height; y++) extendRow(texels, filled, y * width, width, 1, y > 0 ? -width : 0);
  for (let y = height; y > 0; y--) extendRow(texels, filled, y * width - 1, width, -1, y < height ? width : 0);
}
