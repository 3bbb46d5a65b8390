/** Small enough that a list which is kept does not hold on to much else. */
const BLOCK_LENGTH = 16_384;
const BLOCK_BYTES = BLOCK_LENGTH * Float64Array.BYTES_PER_ELEMENT;

let block = new ArrayBuffer(BLOCK_BYTES);
let used = 0;

/**
 * A new list of zeros. A pose needs hundreds, and a buffer for each would cost more than filling them, so they are
 * cut from shared blocks. Copy one before sending it to another thread, or its whole block goes along.
 */
export function newNumbers(length: number): Float64Array {
  if (length > BLOCK_LENGTH / 2) return new Float64Array(length);
  if (used + length > BLOCK_LENGTH) {
    block = new ArrayBuffer(BLOCK_BYTES);
    used = 0;
  }
  used += length;
  return new Float64Array(block, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}
