/** RGBA with straight alpha, row by row from the top. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

/** One number a pixel. */
export function wordsOf(data: Uint8Array): Uint32Array {
  return new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
}

/** V8 fills and copies shared memory a byte at a time; `Buffer.fill` leaves it to the C library, 20 times as fast. */
function fillWith(pattern: Uint8Array, target: Uint8Array): void {
  if (target.length > 0) Buffer.from(target.buffer, target.byteOffset, target.length).fill(pattern);
}

const TRANSPARENT = new Uint8Array(256);

export function clear({ data }: Pixels): void {
  fillWith(TRANSPARENT, data);
}

const BATCH_BYTES = 2 ** 17;
/** Rows on their way to or from shared memory. */
const batch = new Uint8Array(BATCH_BYTES);

function isShared(data: Uint8Array): boolean {
  return data.buffer instanceof SharedArrayBuffer;
}

/** Each of the two starts at its first row, and the strides are in bytes. */
function copyRows(
  from: Uint8Array,
  fromStride: number,
  to: Uint8Array,
  toStride: number,
  bytes: number,
  rows: number,
): void {
  const { buffer, byteOffset } = from;
  for (let row = 0; row < rows; row++)
    to.set(new Uint8Array(buffer, byteOffset + row * fromStride, bytes), row * toStride);
}

/** Copies the part of `source` that falls on `target`, when its top-left lies at (x, y). */
export function paste(source: Pixels, target: Pixels, x: number, y: number): void {
  const left = Math.max(0, -x);
  const bytes = 4 * (Math.min(source.width, target.width - x) - left);
  const bottom = Math.min(source.height, target.height - y);
  const [fromStride, toStride] = [4 * source.width, 4 * target.width];
  const batchRows = Math.max(1, Math.floor(BATCH_BYTES / fromStride));
  for (let top = Math.max(0, -y); top < bottom && bytes > 0; top += batchRows) {
    const rows = Math.min(batchRows, bottom - top);
    const from = source.data.subarray(top * fromStride + 4 * left, (top + rows) * fromStride);
    const to = target.data.subarray((y + top) * toStride + 4 * (x + left), (y + top + rows) * toStride);
    const fitsBatch = from.length <= BATCH_BYTES;
    if (bytes === fromStride && bytes === toStride) fillWith(from, to);
    else if (fitsBatch && isShared(from)) {
      fillWith(from, batch.subarray(0, from.length));
      copyRows(batch, fromStride, to, toStride, bytes, rows);
    } else if (fitsBatch && isShared(to) && bytes === toStride) {
      copyRows(from, fromStride, batch, bytes, bytes, rows);
      fillWith(batch, to);
    } else copyRows(from, fromStride, to, toStride, bytes, rows);
  }
}

/** The box around all pixels that are not fully transparent. */
export function inkBox({
  width,
  height,
  data,
}: Pixels): { x: number; y: number; width: number; height: number } | undefined {
  const isBlank = (row: number): boolean => {
    for (let at = 4 * row * width + 3, end = at + 4 * width; at < end; at += 4) if (data[at] !== 0) return false;
    return true;
  };
  let top = 0;
  let bottom = height;
  while (top < bottom && isBlank(top)) top++;
  if (top === bottom) return undefined;
  while (isBlank(bottom - 1)) bottom--;
  let left = width;
  let right = 0;
  for (let row = top; row < bottom; row++) {
    const alphas = 4 * row * width + 3;
    for (let x = 0; x < left; x++) if (data[alphas + 4 * x] !== 0) left = x;
    for (let x = width - 1; x >= right; x--) if (data[alphas + 4 * x] !== 0) right = x + 1;
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}
