// The resolve step of supersampling: averages the canvas's samples into a frame's pixels, four pixels at a time.

import { roundToBytes, unpremultiplyFour } from './convert';
import { greenAlpha, redBlue } from './lanes';

function lowHalves(lanes: v128): v128 {
  return f32x4.convert_i32x4_s(v128.and(lanes, i32x4.splat(0xffff)));
}

function highHalves(lanes: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.shr_u(lanes, 16));
}

/**
 * The means of four neighbouring squares of samples, with straight alpha. The 16-bit sums allow a `factor` up to 16.
 */
function average(samples: usize, stride: usize, factor: usize): v128 {
  const step = factor * 4;
  let redsAndBlues = i16x8.splat(0);
  let greensAndAlphas = redsAndBlues;
  for (let row = samples, end = samples + factor * stride; row < end; row += stride) {
    for (let at = row; at < row + step; at += 4) {
      const four = i32x4(load<i32>(at), load<i32>(at + step), load<i32>(at + 2 * step), load<i32>(at + 3 * step));
      redsAndBlues = i16x8.add(redsAndBlues, redBlue(four));
      greensAndAlphas = i16x8.add(greensAndAlphas, greenAlpha(four));
    }
  }
  if (!v128.any_true(greensAndAlphas)) return greensAndAlphas;
  const alphaSums = highHalves(greensAndAlphas);
  const alphas = f32x4.mul(alphaSums, f32x4.splat(<f32>1 / <f32>(factor * factor)));
  const factors = f32x4.div(f32x4.splat(255), alphaSums);
  const red = inline.always(roundToBytes(f32x4.mul(lowHalves(redsAndBlues), factors)));
  const green = i32x4.shl(inline.always(roundToBytes(f32x4.mul(lowHalves(greensAndAlphas), factors))), 8);
  const blue = i32x4.shl(inline.always(roundToBytes(f32x4.mul(highHalves(redsAndBlues), factors))), 16);
  const alpha = i32x4.shl(inline.always(roundToBytes(alphas)), 24);
  return v128.and(v128.or(v128.or(red, green), v128.or(blue, alpha)), f32x4.gt(alphas, f32x4.splat(0.5)));
}

/**
 * In place: each square of `factor` by `factor` samples becomes a pixel with straight alpha, in tightly packed rows.
 * `stride` is a multiple of 16 bytes. Up to three more squares are read past the end of a row.
 */
export function resolve(samples: usize, stride: usize, width: usize, height: usize, factor: usize): void {
  for (let y: usize = 0; y < height; y++) {
    const row = samples + y * factor * stride;
    const out = samples + 4 * y * width;
    if (factor === 1)
      for (let at: usize = 0; at < 4 * width; at += 16)
        v128.store(out + at, inline.always(unpremultiplyFour(v128.load(row + at))));
    else
      for (let at: usize = 0; at < 4 * width; at += 16)
        v128.store(out + at, inline.always(average(row + at * factor, stride, factor)));
  }
}
