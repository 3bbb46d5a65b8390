// Tints a batch of samples.

import { alphas, greenAlpha, join, redBlue } from './lanes';
import { SAMPLE_COLORS } from './tile';

/** 1 in the 16-bit fixed point of the factors and offsets, which therefore reach up to 16. */
const ONE: f32 = 2048;

let isTinted = false;
let redBlueFactors = i32x4.splat(0);
let greenAlphaFactors = i32x4.splat(0);
let redBlueOffsets = i32x4.splat(0);
let greenAlphaOffsets = i32x4.splat(0);
let alphaFromLight = false;

function fixedPointPairs(low: f32, high: f32): v128 {
  const two = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(f32x4(low, high, low, high), f32x4.splat(ONE))));
  return i16x8.narrow_i32x4_s(two, two);
}

/**
 * Each straight colour channel is multiplied by its factor, and then gains its offset.
 * With `fromLight`, alpha then becomes the greatest premultiplied channel.
 */
export function setTint(
  fromLight: bool,
  red: f32,
  green: f32,
  blue: f32,
  redOffset: f32,
  greenOffset: f32,
  blueOffset: f32,
): void {
  alphaFromLight = fromLight;
  isTinted = red !== 1 || green !== 1 || blue !== 1 || redOffset !== 0 || greenOffset !== 0 || blueOffset !== 0;
  redBlueFactors = fixedPointPairs(red, blue);
  greenAlphaFactors = fixedPointPairs(green, 1);
  redBlueOffsets = fixedPointPairs(redOffset, blueOffset);
  greenAlphaOffsets = fixedPointPairs(greenOffset, 0);
}

/** Computes with three fractional bits, and clamps each channel between 0 and its pixel's alpha. */
function tintChannels(channels: v128, pixelAlphas: v128, factors: v128, offsets: v128): v128 {
  const eighths = i16x8.add_sat_s(
    i16x8.q15mulr_sat_s(i16x8.shl(channels, 7), factors),
    i16x8.q15mulr_sat_s(i16x8.shl(pixelAlphas, 7), offsets),
  );
  const bytes = i16x8.shr_s(i16x8.add_sat_s(eighths, i16x8.splat(4)), 3);
  return i16x8.min_s(i16x8.max_s(bytes, i16x8.splat(0)), pixelAlphas);
}

function tinted(pixels: v128): v128 {
  const pixelAlphas = alphas(pixels);
  return join(
    inline.always(tintChannels(redBlue(pixels), pixelAlphas, redBlueFactors, redBlueOffsets)),
    inline.always(tintChannels(greenAlpha(pixels), pixelAlphas, greenAlphaFactors, greenAlphaOffsets)),
  );
}

function withAlphaFromLight(pixels: v128): v128 {
  const brightest = i8x16.max_u(i8x16.max_u(i32x4.shl(pixels, 8), i32x4.shl(pixels, 16)), i32x4.shl(pixels, 24));
  return v128.bitselect(brightest, pixels, i32x4.splat(0xff000000));
}

export function tintSamples(count: i32): void {
  const end = SAMPLE_COLORS + 4 * count;
  if (isTinted) for (let at = SAMPLE_COLORS; at < end; at += 16) v128.store(at, tinted(v128.load(at)));
  if (alphaFromLight)
    for (let at = SAMPLE_COLORS; at < end; at += 16) v128.store(at, withAlphaFromLight(v128.load(at)));
}
