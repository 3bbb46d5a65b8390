// Colours a run of pixels from a texture, four at a time.
// For arithmetic, four pixels are split into two vectors of 16-bit lanes: red and blue, and green and alpha.

import { pixelAddress } from './tile';

/** How one triangle reads the texture. Texel centres lie on whole u and v. */
@unmanaged
export class Mapping {
  /** At the centre of the tile's first pixel. */
  u: f64;
  v: f64;
  uPerX: f64;
  vPerX: f64;
  uPerY: f64;
  vPerY: f64;
  /** The grid of samples in each pixel, and their spacing in pixels. */
  columns: i32;
  rows: i32;
  columnGap: f32;
  rowGap: f32;
}

/** Adding this to a float below it leaves the float in the low 23 bits, as a count of 256ths. */
const TO_FIXED: f32 = 32768;
/** 1 as a factor of `q15mulr`. */
const ONE: f32 = 32767;
/** 1 as a factor of a tint, which leaves room for factors up to 16. */
const TINT_ONE: f32 = 2048;

let texels: usize = 0;
let stride: usize = 0;
let strides = i32x4.splat(0);
let lastU = f32x4.splat(0);
let lastV = f32x4.splat(0);
/** Together these round a position to a whole texel, or leave it as it is. */
let roundingBias: f64 = 0;
let positionBits = i32x4.splat(0);

let isTinted = false;
let redBlueFactors = i32x4.splat(0);
let greenAlphaFactors = i32x4.splat(0);
let redBlueOffsets = i32x4.splat(0);
let greenAlphaOffsets = i32x4.splat(0);

let opacity: f32 = 1;
let adds = false;
let alphaFromLight = false;

/** One row and one texel past the texture's end may be read, with no weight. */
export function setTexture(address: usize, width: i32, height: i32, isLinear: bool): void {
  texels = address;
  stride = 4 * width;
  strides = i32x4.splat(4 * width);
  lastU = f32x4.splat(min(<f32>width, TO_FIXED) - 1);
  lastV = f32x4.splat(min(<f32>height, TO_FIXED) - 1);
  roundingBias = isLinear ? 0 : 127.0 / 256;
  positionBits = i32x4.splat(isLinear ? 0x7fffff : 0x7fff00);
}

function tintPair(low: f32, high: f32): v128 {
  const pair = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(f32x4(low, high, low, high), f32x4.splat(TINT_ONE))));
  return i16x8.narrow_i32x4_s(pair, pair);
}

/** Each straight colour channel is multiplied by its factor, and then gains its offset. */
export function setTint(red: f32, green: f32, blue: f32, redOffset: f32, greenOffset: f32, blueOffset: f32): void {
  isTinted = red !== 1 || green !== 1 || blue !== 1 || redOffset !== 0 || greenOffset !== 0 || blueOffset !== 0;
  redBlueFactors = tintPair(red, blue);
  greenAlphaFactors = tintPair(green, 1);
  redBlueOffsets = tintPair(redOffset, blueOffset);
  greenAlphaOffsets = tintPair(greenOffset, 0);
}

/** Pixels are laid over the tile's, or added to them. With `fromLight`, their alpha is their greatest channel. */
export function setBlend(alpha: f32, isAdded: bool, fromLight: bool): void {
  opacity = alpha;
  adds = isAdded;
  alphaFromLight = fromLight;
}

function redBlue(pixels: v128): v128 {
  return v128.and(pixels, i16x8.splat(255));
}

function greenAlpha(pixels: v128): v128 {
  return i16x8.shr_u(pixels, 8);
}

function join(redsAndBlues: v128, greensAndAlphas: v128): v128 {
  return v128.or(redsAndBlues, i16x8.shl(greensAndAlphas, 8));
}

/** Each pixel's alpha, in both of its 16-bit lanes. */
function alphas(pixels: v128): v128 {
  return i8x16.swizzle(pixels, i8x16(3, -1, 3, -1, 7, -1, 7, -1, 11, -1, 11, -1, 15, -1, 15, -1));
}

/** How far each position lies past its texel, as a factor in both 16-bit lanes. */
function fractions(positions: v128): v128 {
  return i16x8.shr_u(i8x16.swizzle(positions, i8x16(-1, 0, -1, 0, -1, 4, -1, 4, -1, 8, -1, 8, -1, 12, -1, 12)), 1);
}

function mix(from: v128, to: v128, amounts: v128): v128 {
  return i16x8.add(from, i16x8.q15mulr_sat_s(i16x8.sub(to, from), amounts));
}

function scale(pixels: v128, factors: v128): v128 {
  return inline.always(
    join(
      i16x8.q15mulr_sat_s(inline.always(redBlue(pixels)), factors),
      i16x8.q15mulr_sat_s(inline.always(greenAlpha(pixels)), factors),
    ),
  );
}

/** In 256ths of a texel, and within the texture whatever comes in: `pmax` drops a NaN in its second operand. */
function toPositions(coordinates: v128, last: v128): v128 {
  const inside = f32x4.pmin(f32x4.pmax(f32x4.splat(0), coordinates), last);
  return v128.and(f32x4.add(inside, f32x4.splat(TO_FIXED)), positionBits);
}

/** Two texels from each of two addresses. */
function loadPairs(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

function bilinear(us: v128, vs: v128): v128 {
  const columns = inline.always(toPositions(us, lastU));
  const rows = inline.always(toPositions(vs, lastV));
  const offsets = i32x4.add(i32x4.mul(i32x4.shr_u(rows, 8), strides), i32x4.shl(i32x4.shr_u(columns, 8), 2));
  const first = texels + i32x4.extract_lane(offsets, 0);
  const second = texels + i32x4.extract_lane(offsets, 1);
  const third = texels + i32x4.extract_lane(offsets, 2);
  const fourth = texels + i32x4.extract_lane(offsets, 3);
  const upperFront = inline.always(loadPairs(first, second));
  const upperBack = inline.always(loadPairs(third, fourth));
  const lowerFront = inline.always(loadPairs(first + stride, second + stride));
  const lowerBack = inline.always(loadPairs(third + stride, fourth + stride));
  const all = v128.or(v128.or(upperFront, upperBack), v128.or(lowerFront, lowerBack));
  if (!v128.any_true(all)) return all;

  const upperLeft = i32x4.shuffle(upperFront, upperBack, 0, 2, 4, 6);
  const upperRight = i32x4.shuffle(upperFront, upperBack, 1, 3, 5, 7);
  const lowerLeft = i32x4.shuffle(lowerFront, lowerBack, 0, 2, 4, 6);
  const lowerRight = i32x4.shuffle(lowerFront, lowerBack, 1, 3, 5, 7);
  const across = inline.always(fractions(columns));
  const down = inline.always(fractions(rows));
  return join(
    mix(
      mix(redBlue(upperLeft), redBlue(upperRight), across),
      mix(redBlue(lowerLeft), redBlue(lowerRight), across),
      down,
    ),
    mix(
      mix(greenAlpha(upperLeft), greenAlpha(upperRight), across),
      mix(greenAlpha(lowerLeft), greenAlpha(lowerRight), across),
      down,
    ),
  );
}

/** The mean of the mapping's grid of samples around each of four pixel centres. */
function gridMean(mapping: Mapping, us: v128, vs: v128): v128 {
  let redsAndBlues = i16x8.splat(0);
  let greensAndAlphas = redsAndBlues;
  for (let row = 0; row < mapping.rows; row++) {
    const y = <f64>mapping.rowGap * (<f64>row - 0.5 * <f64>(mapping.rows - 1));
    for (let column = 0; column < mapping.columns; column++) {
      const x = <f64>mapping.columnGap * (<f64>column - 0.5 * <f64>(mapping.columns - 1));
      const uShift = f32x4.splat(<f32>(mapping.uPerX * x + mapping.uPerY * y));
      const vShift = f32x4.splat(<f32>(mapping.vPerX * x + mapping.vPerY * y));
      const samples = inline.always(bilinear(f32x4.add(us, uShift), f32x4.add(vs, vShift)));
      redsAndBlues = i16x8.add(redsAndBlues, redBlue(samples));
      greensAndAlphas = i16x8.add(greensAndAlphas, greenAlpha(samples));
    }
  }
  const share = i16x8.splat(<i16>nearest(ONE / <f32>(mapping.columns * mapping.rows)));
  return join(i16x8.q15mulr_sat_s(redsAndBlues, share), i16x8.q15mulr_sat_s(greensAndAlphas, share));
}

/** Works in eighths of a level, and keeps each channel between 0 and its alpha. */
function tintChannels(channels: v128, pixelAlphas: v128, factors: v128, offsets: v128): v128 {
  const eighths = i16x8.add_sat_s(
    i16x8.q15mulr_sat_s(i16x8.shl(channels, 7), factors),
    i16x8.q15mulr_sat_s(i16x8.shl(pixelAlphas, 7), offsets),
  );
  const levels = i16x8.shr_s(i16x8.add_sat_s(eighths, i16x8.splat(4)), 3);
  return i16x8.min_s(i16x8.max_s(levels, i16x8.splat(0)), pixelAlphas);
}

function tint(pixels: v128): v128 {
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

/** What is left of `below` under `pixels`. */
function uncovered(below: v128, pixels: v128): v128 {
  const rest = alphas(v128.not(pixels));
  return inline.always(scale(below, v128.or(i16x8.shl(rest, 7), i16x8.shr_u(rest, 1))));
}

/** Draws the pixels from `left` up to `right` in row `y` of the tile, each covered by `coverage`, from 0 to 1. */
export function shadeSpan(mapping: Mapping, y: i32, left: i32, right: i32, coverage: f32): void {
  const u = f32x4.splat(<f32>(mapping.u + roundingBias + mapping.uPerX * <f64>left + mapping.uPerY * <f64>y));
  const v = f32x4.splat(<f32>(mapping.v + roundingBias + mapping.vPerX * <f64>left + mapping.vPerY * <f64>y));
  const uPerX = f32x4.splat(<f32>mapping.uPerX);
  const vPerX = f32x4.splat(<f32>mapping.vPerX);
  const hasGrid = mapping.columns * mapping.rows > 1;
  const strength = opacity * coverage;
  const count = f32x4.splat(<f32>(right - left));
  let steps = f32x4(0, 1, 2, 3);
  for (let at = pixelAddress(left, y), end = pixelAddress(right, y); at < end; at += 16) {
    const us = f32x4.add(u, f32x4.mul(uPerX, steps));
    const vs = f32x4.add(v, f32x4.mul(vPerX, steps));
    const inSpan = f32x4.lt(steps, count);
    steps = f32x4.add(steps, f32x4.splat(4));
    let pixels = v128.and(hasGrid ? inline.always(gridMean(mapping, us, vs)) : inline.always(bilinear(us, vs)), inSpan);
    if (!v128.any_true(pixels)) continue;
    if (isTinted) pixels = inline.always(tint(pixels));
    if (alphaFromLight) pixels = inline.always(withAlphaFromLight(pixels));
    if (strength < 1) pixels = inline.always(scale(pixels, i16x8.splat(<i16>(strength * ONE))));
    const below = v128.load(at);
    v128.store(at, i8x16.add_sat_u(pixels, adds ? below : inline.always(uncovered(below, pixels))));
  }
}
