// RGBA to planes of 8-bit BT.709 YUV in limited range, in AssemblyScript with SIMD. src/video/yuv.ts lays out their memory.
// Loops may read and write up to 32 bytes past the end of their data.

/** BT.709's luma coefficients. */
const RED: f64 = 0.2126;
const BLUE: f64 = 0.0722;
const GREEN: f64 = 1 - RED - BLUE;
const FRACTION_BITS = 15;

/** Two weights in fixed point, as the 16-bit halves of each lane. */
function weights(low: f64, high: f64, range: f64): v128 {
  const unit = (range / 255) * <f64>(1 << FRACTION_BITS);
  return i32x4.splat((<i32>nearest(low * unit) & 0xffff) | ((<i32>nearest(high * unit)) << 16));
}

function redAndBlue(pixels: v128): v128 {
  return v128.and(pixels, i16x8.splat(255));
}

function greenAndAlpha(pixels: v128): v128 {
  return i16x8.shr_u(pixels, 8);
}

function weigh(redBlue: v128, greenAlpha: v128, forRedBlue: v128, forGreen: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(redBlue, forRedBlue), i32x4.dot_i16x8_s(greenAlpha, forGreen));
}

function lumaOf(at: usize, forRedBlue: v128, forGreen: v128): v128 {
  const pixels = v128.load(at);
  const sum = weigh(redAndBlue(pixels), greenAndAlpha(pixels), forRedBlue, forGreen);
  const offsetAndRounding = i32x4.splat(33 << (FRACTION_BITS - 1));
  return i32x4.shr_s(i32x4.add(sum, offsetAndRounding), FRACTION_BITS);
}

export function writeLuma(pixels: usize, count: usize, out: usize): void {
  const forRedBlue = weights(RED, BLUE, 219);
  const forGreen = weights(GREEN, 0, 219);
  for (const end = out + count; out < end; out += 8, pixels += 32) {
    const values = i16x8.narrow_i32x4_s(
      inline.always(lumaOf(pixels, forRedBlue, forGreen)),
      inline.always(lumaOf(pixels + 16, forRedBlue, forGreen)),
    );
    v128.store64_lane(out, i8x16.narrow_i16x8_u(values, values), 0);
  }
}

export function writeAlpha(pixels: usize, count: usize, out: usize): void {
  for (const end = out + count; out < end; out += 8, pixels += 32) {
    const values = i16x8.narrow_i32x4_s(i32x4.shr_u(v128.load(pixels), 24), i32x4.shr_u(v128.load(pixels, 16), 24));
    v128.store64_lane(out, i8x16.narrow_i16x8_u(values, values), 0);
  }
}

/** Adds horizontally adjacent pixels: eight pixels in, four sums out. */
function addPairs(first: v128, second: v128): v128 {
  return i16x8.add(v128.shuffle<u32>(first, second, 0, 2, 4, 6), v128.shuffle<u32>(first, second, 1, 3, 5, 7));
}

/** Stores four chroma samples. Each lane of `sums` is the fixed-point total of 2x2 pixels. */
function storeChroma(out: usize, sums: v128): void {
  const offsetAndRounding = i32x4.splat(257 << (FRACTION_BITS + 1));
  const values = i32x4.shr_s(i32x4.add(sums, offsetAndRounding), FRACTION_BITS + 2);
  const narrow = i16x8.narrow_i32x4_s(values, values);
  v128.store32_lane(out, i8x16.narrow_i16x8_u(narrow, narrow), 0);
}

/** One sample of U and of V for each two columns of the rows at `top` and `bottom`. */
function writeChromaRow(top: usize, bottom: usize, samples: usize, u: usize, v: usize): void {
  const uForRedBlue = weights(-RED, 1 - BLUE, 112 / (1 - BLUE));
  const uForGreen = weights(-GREEN, 0, 112 / (1 - BLUE));
  const vForRedBlue = weights(1 - RED, -BLUE, 112 / (1 - RED));
  const vForGreen = weights(-GREEN, 0, 112 / (1 - RED));
  for (let sample: usize = 0; sample < samples; sample += 4, top += 32, bottom += 32) {
    const topLeft = v128.load(top);
    const topRight = v128.load(top, 16);
    const bottomLeft = v128.load(bottom);
    const bottomRight = v128.load(bottom, 16);
    const redBlue = addPairs(
      i16x8.add(redAndBlue(topLeft), redAndBlue(bottomLeft)),
      i16x8.add(redAndBlue(topRight), redAndBlue(bottomRight)),
    );
    const greenAlpha = addPairs(
      i16x8.add(greenAndAlpha(topLeft), greenAndAlpha(bottomLeft)),
      i16x8.add(greenAndAlpha(topRight), greenAndAlpha(bottomRight)),
    );
    inline.always(storeChroma(u + sample, weigh(redBlue, greenAlpha, uForRedBlue, uForGreen)));
    inline.always(storeChroma(v + sample, weigh(redBlue, greenAlpha, vForRedBlue, vForGreen)));
  }
}

/**
 * Writes the 4:2:0 chroma planes: each sample is the mean of 2x2 pixels, and an odd last row or column counts twice.
 * `scratch` is 48 bytes, in which the pixels of an odd last column are doubled.
 */
export function writeChroma(pixels: usize, width: usize, height: usize, u: usize, v: usize, scratch: usize): void {
  const stride = width << 2;
  const samples = (width + 1) >> 1;
  for (let row: usize = 0; row < height; row += 2, u += samples, v += samples) {
    const top = pixels + row * stride;
    const bottom = row + 1 < height ? top + stride : top;
    writeChromaRow(top, bottom, width >> 1, u, v);
    if (width & 1) {
      v128.store(scratch, v128.load32_splat(top + stride - 4));
      v128.store(scratch, v128.load32_splat(bottom + stride - 4), 16);
      writeChromaRow(scratch, scratch + 16, 1, u + samples - 1, v + samples - 1);
    }
  }
}
