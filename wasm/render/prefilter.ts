// Averages a texture over the size of a pixel beforehand, so that one bilinear sample stands for the whole pixel.
// Each texel has a weight, from 0 to 255: how much of it belongs to the part that is drawn.

import { loadChannels, storeChannels } from './convert';

/** A box filter along one axis, as src/render/filter.ts describes it. */
@unmanaged
class AxisFilter {
  sourceLength: f64;
  length: f64;
  step: f64;
  margin: f64;
  radius: f64;
  endWeight: f64;
}

/** Adds a row of texels to the running sums of their columns. */
function addRow(texels: usize, weights: usize, width: usize, tap: f32, sums: usize, weightSums: usize): void {
  for (let x: usize = 0; x < width; x++) {
    const weight = tap * <f32>load<u8>(weights + x);
    if (weight === 0) continue;
    const channels = f32x4.convert_i32x4_s(inline.always(loadChannels(texels + 4 * x)));
    v128.store(sums + 16 * x, f32x4.add(v128.load(sums + 16 * x), f32x4.mul(channels, f32x4.splat(weight))));
    store<f32>(weightSums + 4 * x, load<f32>(weightSums + 4 * x) + weight);
  }
}

/** Filters the columns' sums across, and divides them by their weight. */
function finishRow(across: AxisFilter, sums: usize, weightSums: usize, out: usize, filled: usize): void {
  const radius = <i32>across.radius;
  const endWeight = <f32>across.endWeight;
  const step = <i32>across.step;
  const lastColumn = <i32>across.sourceLength - 1;
  let centre = -step * <i32>across.margin;
  for (let x = 0, width = <i32>across.length; x < width; x++, centre += step) {
    let sum = f32x4.splat(0);
    let weight: f32 = 0;
    for (let column = max(0, centre - radius), last = min(lastColumn, centre + radius); column <= last; column++) {
      const tap: f32 = abs(column - centre) === radius ? endWeight : 1;
      sum = f32x4.add(sum, f32x4.mul(v128.load(sums + 16 * column), f32x4.splat(tap)));
      weight += tap * load<f32>(weightSums + 4 * column);
    }
    store<u8>(filled + x, weight > 0 ? 1 : 0);
    if (weight > 0) inline.always(storeChannels(out + 4 * x, f32x4.div(sum, f32x4.splat(weight))));
  }
}

/**
 * Writes the weighted means to `out`, and to `filled` a byte for each: 0 where the filter met no weight.
 * `scratch` takes 20 bytes a source column.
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
  const sourceWidth = <i32>across.sourceLength;
  const width = <i32>across.length;
  const radius = <i32>down.radius;
  const weightSums = scratch + 16 * sourceWidth;
  for (let y = 0; y < <i32>down.length; y++) {
    memory.fill(scratch, 0, 20 * sourceWidth);
    const centre = (y - <i32>down.margin) * <i32>down.step;
    for (let row = max(0, centre - radius); row <= min(<i32>down.sourceLength - 1, centre + radius); row++) {
      const tap: f32 = abs(row - centre) === radius ? <f32>down.endWeight : 1;
      const first = row * sourceWidth;
      addRow(texels + 4 * first, weights + first, sourceWidth, tap, scratch, weightSums);
    }
    finishRow(across, scratch, weightSums, out + 4 * y * width, filled + y * width);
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
