/** RGBA, row by row from the top. Alpha is straight unless a comment says otherwise. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

/** A view of RGBA bytes as one 32-bit word for each pixel. */
export function wordsOf(data: Uint8Array): Uint32Array {
  return new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
}

/** V8 fills and copies shared memory a byte at a time; `Buffer.fill` leaves it to the C library, 20 times as fast. */
function fillWith(pattern: Uint8Array, target: Uint8Array): void {
  if (target.length > 0) Buffer.from(target.buffer, target.byteOffset, target.length).fill(pattern);
}

/** Copies between arrays of equal length, and is fast even if either is in shared memory. */
export function copyBytes(source: Uint8Array, target: Uint8Array): void {
  fillWith(source, target);
}

const TRANSPARENT = new Uint8Array(256);

export function clear({ data }: Pixels): void {
  fillWith(TRANSPARENT, data);
}

/** Copies the part of `source` that falls on `target`, when its top-left lies at (x, y). */
export function blit(source: Pixels, target: Pixels, x: number, y: number): void {
  const [left, right] = [Math.max(0, -x), Math.min(source.width, target.width - x)];
  const [top, bottom] = [Math.max(0, -y), Math.min(source.height, target.height - y)];
  if (left >= right || top >= bottom) return;
  const inSource = (row: number): number => 4 * (row * source.width + left);
  const inTarget = (row: number): number => 4 * ((y + row) * target.width + x + left);
  if (x === 0 && source.width === target.width)
    copyBytes(
      source.data.subarray(inSource(top), inSource(bottom)),
      target.data.subarray(inTarget(top), inTarget(bottom)),
    );
  else
    for (let row = top; row < bottom; row++)
      target.data.set(source.data.subarray(inSource(row), inSource(row) + 4 * (right - left)), inTarget(row));
}

/** The bounds of all pixels that are not fully transparent; undefined if there are none. */
export function visibleBoundsOf({
  width,
  height,
  data,
}: Pixels): { x: number; y: number; width: number; height: number } | undefined {
  const isBlank = (first: number, step: number, count: number): boolean => {
    for (let pixel = first, end = first + step * count; pixel < end; pixel += step)
      if (data[4 * pixel + 3] !== 0) return false;
    return true;
  };
  let [left, top, right, bottom] = [0, 0, width, height];
  while (top < bottom && isBlank(top * width, 1, width)) top++;
  if (top === bottom) return undefined;
  while (isBlank((bottom - 1) * width, 1, width)) bottom--;
  while (isBlank(top * width + left, width, bottom - top)) left++;
  while (isBlank(top * width + right - 1, width, bottom - top)) right--;
  return { x: left, y: top, width: right - left, height: bottom - top };
}
