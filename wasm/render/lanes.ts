// For arithmetic, four pixels are split into two vectors of 16-bit lanes: red and blue, and green and alpha.

function redBlue(pixels: v128): v128 {
  return v128.and(pixels, i16x8.splat(255));
}

function greenAlpha(pixels: v128): v128 {
  return i16x8.shr_u(pixels, 8);
}

function join(redsAndBlues: v128, greensAndAlphas: v128): v128 {
  return v128.or(redsAndBlues, i16x8.shl(greensAndAlphas, 8));
}

/** Like `join`, for channels in 8.8 fixed point, which it rounds to bytes. */
function join256ths(redsAndBlues: v128, greensAndAlphas: v128): v128 {
  const half = i16x8.splat(128);
  const upperBytes = v128.andnot(i16x8.add(greensAndAlphas, half), i16x8.splat(255));
  return v128.or(i16x8.shr_u(i16x8.add(redsAndBlues, half), 8), upperBytes);
}

/** Multiplies four pixels by factors in 256ths, from 0 to 256. */
function scale(pixels: v128, factors: v128): v128 {
  return inline.always(join256ths(i16x8.mul(redBlue(pixels), factors), i16x8.mul(greenAlpha(pixels), factors)));
}

/** Each pixel's alpha, in both of the pixel's 16-bit lanes. */
function alphas(pixels: v128): v128 {
  return i8x16.swizzle(pixels, i8x16(3, -1, 3, -1, 7, -1, 7, -1, 11, -1, 11, -1, 15, -1, 15, -1));
}

// AssemblyScript assumes that JavaScript may call a function declared with `export`, and warns about its v128
// parameters. An export list avoids the warning.
export { alphas, greenAlpha, join, join256ths, redBlue, scale };
