/** Small, because an array that stays alive keeps its whole block in memory. */
const BLOCK_LENGTH = 16_384;
const BLOCK_BYTES = BLOCK_LENGTH * Float64Array.BYTES_PER_ELEMENT;

let block = new ArrayBuffer(BLOCK_BYTES);
let used = 0;

/**
 * Allocates a zeroed array from a shared block. A pose needs hundreds of arrays, and a buffer for each would cost more
 * than filling them. Copy an array before sending it to another thread, or the whole block is sent.
 */
export function allocateFloats(length: number): Float64Array {
  if (length > BLOCK_LENGTH / 2) return new Float64Array(length);
  if (used + length > BLOCK_LENGTH) {
    block = new ArrayBuffer(BLOCK_BYTES);
    used = 0;
  }
  used += length;
  return new Float64Array(block, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}
