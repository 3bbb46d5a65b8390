// Conversions to and from premultiplied alpha.

import { alphas, greenAlpha, join, redBlue } from './lanes';

/** Adding this to a float below 2^22 leaves it, rounded, in the low bits. */
const ROUNDING_BIAS: f32 = 12582912;

/** Rounds four non-negative floats to integers, clamped to 255, one in each 32-bit lane. */
export function roundToBytes(values: v128): v128 {
  const rounded = f32x4.add(f32x4.pmin(values, f32x4.splat(255)), f32x4.splat(ROUNDING_BIAS));
  return v128.and(rounded, i32x4.splat(255));
}

/** One pixel, with a channel in each 32-bit lane. */
export function loadChannels(pixel: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(pixel)));
}

function scaleChannel(pixels: v128, shift: i32, factors: v128): v128 {
  const channel = f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(pixels, shift), i32x4.splat(255)));
  return i32x4.shl(inline.always(roundToBytes(f32x4.mul(channel, factors))), shift);
}

/** Converts four pixels to straight alpha. Premultiplying the result gives the same bytes again. */
export function unpremultiplyFour(four: v128): v128 {
  const opaque = i32x4.splat(0xff000000);
  const alphaBytes = v128.and(four, opaque);
  if (!v128.any_true(four) || !v128.any_true(v128.xor(alphaBytes, opaque))) return four;
  const divisors = f32x4.convert_i32x4_s(i32x4.max_s(i32x4.shr_u(four, 24), i32x4.splat(1)));
  const factors = f32x4.div(f32x4.splat(255), divisors);
  const red = inline.always(scaleChannel(four, 0, factors));
  const green = inline.always(scaleChannel(four, 8, factors));
  const blue = inline.always(scaleChannel(four, 16, factors));
  return v128.or(v128.or(red, green), v128.or(blue, alphaBytes));
}

/** In place. */
export function unpremultiply(pixels: usize, count: usize): void {
  for (let at = pixels, end = pixels + 4 * count; at < end; at += 16)
    v128.store(at, inline.always(unpremultiplyFour(v128.load(at))));
}

/** first * second / 255, exactly rounded, for a byte in each 16-bit lane. */
function multiplyBytes(first: v128, second: v128): v128 {
  const products = i16x8.add(i16x8.mul(first, second), i16x8.splat(128));
  return i16x8.shr_u(i16x8.add(products, i16x8.shr_u(products, 8)), 8);
}

/** In place. */
export function premultiply(pixels: usize, count: usize): void {
  for (let at = pixels, end = pixels + 4 * count; at < end; at += 16) {
    const four = v128.load(at);
    const factors = alphas(four);
    const colors = join(multiplyBytes(redBlue(four), factors), multiplyBytes(greenAlpha(four), factors));
    v128.store(at, v128.bitselect(four, colors, i32x4.splat(0xff000000)));
  }
}

/** Packs the pixels' alphas into one byte each, in place. An alpha below `threshold` becomes 0. */
export function packAlphas(pixels: usize, count: usize, threshold: u8): void {
  const everyFourth = i8x16(3, 7, 11, 15, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1);
  for (let at: usize = 0; at < count; at += 4) {
    const four = i8x16.swizzle(v128.load(pixels + at * 4), everyFourth);
    v128.store32_lane(pixels + at, v128.and(four, i8x16.ge_u(four, i8x16.splat(threshold))), 0);
  }
}
