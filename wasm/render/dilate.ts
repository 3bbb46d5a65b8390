// Dilation: gives each unfilled texel of a mip level the colour of the nearest filled one.
// It is a two-pass distance transform that carries the colour along with the distance.

/** Manhattan distances to a filled texel saturate at this value. 255 marks a texel that no colour has reached. */
const MAX_DISTANCE = 254;

function takeIfNearer(texels: usize, distances: usize, here: i32, neighbour: i32): void {
  const neighbourDistance = <i32>load<u8>(distances + neighbour);
  if (neighbourDistance >= <i32>load<u8>(distances + here)) return;
  store<u8>(distances + here, min(neighbourDistance + 1, MAX_DISTANCE));
  store<u32>(texels + 4 * here, load<u32>(texels + 4 * neighbour));
}

/** Each texel of a row takes the colour of the previous texel, or of the one in the previous row, if that is nearer. */
function dilateRow(
  texels: usize,
  distances: usize,
  first: i32,
  width: i32,
  direction: i32,
  previousRowOffset: i32,
): void {
  for (let x = 0; x < width; x++) {
    const here = first + x * direction;
    if (load<u8>(distances + here) === 0) {
      // Most texels are filled, so they are skipped eight at a time.
      const eight = distances + (direction > 0 ? here : here - 7);
      if (x + 8 <= width && load<u64>(eight) === 0) x += 7;
      continue;
    }
    if (x > 0) inline.always(takeIfNearer(texels, distances, here, here - direction));
    inline.always(takeIfNearer(texels, distances, here, here + previousRowOffset));
  }
}

/** Gives each texel whose byte in `filled` is 0 the colour of the nearest filled texel. `filled` is overwritten. */
export function dilateColors(texels: usize, filled: usize, width: i32, height: i32): void {
  for (let at = filled, end = filled + width * height; at < end; at += 16)
    v128.store(at, i8x16.eq(v128.load(at), i8x16.splat(0)));
  for (let y = 0; y < height; y++) dilateRow(texels, filled, y * width, width, 1, y > 0 ? -width : 0);
  for (let y = height; y > 0; y--) dilateRow(texels, filled, y * width - 1, width, -1, y < height ? width : 0);
}
