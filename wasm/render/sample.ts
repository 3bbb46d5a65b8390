// Samples the texture at a batch of coordinates, four at a time, with bilinear or nearest-neighbour filtering.

import { greenAlpha, join256ths, redBlue } from './lanes';
import { SAMPLE_COLORS, SAMPLE_US, SAMPLE_VS } from './tile';

/** Adding this to a smaller non-negative float leaves that float in the low 23 bits, as fixed point in 256ths. */
const TO_FIXED: f32 = 32768;

let texels: usize = 0;
let stride: usize = 0;
let lastU = f32x4.splat(0);
let lastV = f32x4.splat(0);
/** For nearest-neighbour filtering, this bias and this mask round a position to a whole texel. */
let roundingBias = i32x4.splat(0);
let positionBits = i32x4.splat(0);

/** Sampling may read one row and one texel past the texture's end, and gives them no weight. */
export function setTexture(address: usize, width: i32, height: i32, isLinear: bool): void {
  texels = address;
  stride = 4 * width;
  lastU = f32x4.splat(min(<f32>width, TO_FIXED) - 1);
  lastV = f32x4.splat(min(<f32>height, TO_FIXED) - 1);
  roundingBias = i32x4.splat(isLinear ? 0 : 127);
  positionBits = i32x4.splat(isLinear ? 0x7fffff : 0x7fff00);
}

/**
 * Converts coordinates to 256ths of a texel, clamped to the texture. `pmax` turns a NaN in its second operand into 0.
 */
function toPositions(coordinates: v128, last: v128): v128 {
  const inside = f32x4.pmin(f32x4.pmax(f32x4.splat(0), coordinates), last);
  return v128.and(i32x4.add(f32x4.add(inside, f32x4.splat(TO_FIXED)), roundingBias), positionBits);
}

/** Converts each sample's u and v to fixed point, and puts the address of its upper-left texel in `SAMPLE_COLORS`. */
function locateTexels(end: usize): void {
  const first = i32x4.splat(<i32>texels);
  const strides = i32x4.splat(<i32>stride);
  for (let at: usize = 0; at < end; at += 16) {
    const columns = inline.always(toPositions(v128.load(at, SAMPLE_US), lastU));
    const rows = inline.always(toPositions(v128.load(at, SAMPLE_VS), lastV));
    const offsets = i32x4.add(i32x4.mul(i32x4.shr_u(rows, 8), strides), i32x4.shl(i32x4.shr_u(columns, 8), 2));
    v128.store(at, columns, SAMPLE_US);
    v128.store(at, rows, SAMPLE_VS);
    v128.store(at, i32x4.add(first, offsets), SAMPLE_COLORS);
  }
}

/** The fractional part of each position, in 256ths, in both 16-bit lanes. */
function fractions(positions: v128): v128 {
  return i8x16.swizzle(positions, i8x16(0, -1, 0, -1, 4, -1, 4, -1, 8, -1, 8, -1, 12, -1, 12, -1));
}

/** Two texels from each of two addresses. */
function loadPairs(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

function weigh(first: v128, firstWeights: v128, second: v128, secondWeights: v128): v128 {
  return i16x8.add(i16x8.mul(first, firstWeights), i16x8.mul(second, secondWeights));
}

/** Replaces each address in `SAMPLE_COLORS` by the sampled colour. The four weights are in 256ths, and sum to 256. */
function interpolateBilinear(end: usize): void {
  const below = stride;
  for (let at: usize = 0; at < end; at += 16) {
    const first = load<usize>(at, SAMPLE_COLORS);
    const second = load<usize>(at, SAMPLE_COLORS + 4);
    const third = load<usize>(at, SAMPLE_COLORS + 8);
    const fourth = load<usize>(at, SAMPLE_COLORS + 12);
    const upperFront = inline.always(loadPairs(first, second));
    const upperBack = inline.always(loadPairs(third, fourth));
    const lowerFront = inline.always(loadPairs(first + below, second + below));
    const lowerBack = inline.always(loadPairs(third + below, fourth + below));
    const upperLeft = i32x4.shuffle(upperFront, upperBack, 0, 2, 4, 6);
    const upperRight = i32x4.shuffle(upperFront, upperBack, 1, 3, 5, 7);
    const lowerLeft = i32x4.shuffle(lowerFront, lowerBack, 0, 2, 4, 6);
    const lowerRight = i32x4.shuffle(lowerFront, lowerBack, 1, 3, 5, 7);

    const fractionU = fractions(v128.load(at, SAMPLE_US));
    const fractionV = fractions(v128.load(at, SAMPLE_VS));
    const ofLowerRight = i16x8.shr_u(i16x8.add(i16x8.mul(fractionU, fractionV), i16x8.splat(128)), 8);
    const ofUpperRight = i16x8.sub(fractionU, ofLowerRight);
    const ofLowerLeft = i16x8.sub(fractionV, ofLowerRight);
    const ofUpperLeft = i16x8.sub(i16x8.sub(i16x8.splat(256), fractionV), ofUpperRight);
    const redsAndBlues = i16x8.add(
      inline.always(weigh(redBlue(upperLeft), ofUpperLeft, redBlue(upperRight), ofUpperRight)),
      inline.always(weigh(redBlue(lowerLeft), ofLowerLeft, redBlue(lowerRight), ofLowerRight)),
    );
    const greensAndAlphas = i16x8.add(
      inline.always(weigh(greenAlpha(upperLeft), ofUpperLeft, greenAlpha(upperRight), ofUpperRight)),
      inline.always(weigh(greenAlpha(lowerLeft), ofLowerLeft, greenAlpha(lowerRight), ofLowerRight)),
    );
    v128.store(at, inline.always(join256ths(redsAndBlues, greensAndAlphas)), SAMPLE_COLORS);
  }
}

/** Fills `SAMPLE_COLORS` for the first `count` samples. Texel centres lie on whole u and v. */
export function sampleTexture(count: i32): void {
  locateTexels(4 * count);
  interpolateBilinear(4 * count);
}
