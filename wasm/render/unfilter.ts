// Undoes the scanline filters of an 8-bit RGBA PNG. A pixel depends on its left neighbour, so they go one at a time.

const NONE = 0;
const SUB = 1;
const UP = 2;
const AVERAGE = 3;

/** One pixel, with a channel in each 16-bit lane. */
function loadPixel(address: usize): v128 {
  return i16x8.extend_low_i8x16_u(v128.load32_zero(address));
}

/** Of the three neighbours, the one nearest to left + up - upperLeft. */
function paethPredictor(left: v128, up: v128, upperLeft: v128): v128 {
  const toLeft = i16x8.abs(i16x8.sub(up, upperLeft));
  const toUp = i16x8.abs(i16x8.sub(left, upperLeft));
  const toUpperLeft = i16x8.abs(i16x8.sub(i16x8.add(left, up), i16x8.shl(upperLeft, 1)));
  const other = v128.bitselect(up, upperLeft, i16x8.le_s(toUp, toUpperLeft));
  return v128.bitselect(left, other, i16x8.le_s(toLeft, i16x8.min_s(toUp, toUpperLeft)));
}

/** On entry `pixels` holds the row above, or zeros for the first row. On return it holds this row. */
export function unfilterScanline(filter: i32, filtered: usize, pixels: usize, bytes: usize): void {
  let left = i16x8.splat(0);
  let upperLeft = left;
  for (let at: usize = 0; at < bytes; at += 4) {
    const up = loadPixel(pixels + at);
    let predicted = left;
    if (filter === NONE) predicted = i16x8.splat(0);
    else if (filter === UP) predicted = up;
    else if (filter === AVERAGE) predicted = i16x8.shr_u(i16x8.add(left, up), 1);
    else if (filter !== SUB) predicted = paethPredictor(left, up, upperLeft);
    left = i8x16.add(loadPixel(filtered + at), predicted);
    upperLeft = up;
    v128.store32_lane(pixels + at, i8x16.narrow_i16x8_u(left, left), 0);
  }
}
