import type { Canvas } from '@napi-rs/canvas';
import type { Pixels } from '../support/pixels.js';
import type { Kernels } from './kernels.js';

/** So much passes through the kernels at a time, and stays in the processor's cache meanwhile. */
const BATCH_BYTES = 2 ** 16;

/** The canvas's pixels with straight alpha, each the mean of `factor` by `factor` of its own. */
export function readBack(kernels: Kernels, canvas: Canvas, factor: number, isOpaque: boolean): Pixels {
  const [width, height] = [canvas.width / factor, canvas.height / factor];
  // This takes a third of the time of getImageData. The result overwrites it from the start.
  const { buffer, byteOffset, length } = canvas.data();
  const data = new Uint8Array(buffer, byteOffset, length);
  if (isOpaque && factor === 1) return { width, height, data };
  const rowBytes = 4 * width;
  const sourceBytes = rowBytes * factor ** 2;
  const batchRows = factor > 1 ? 1 : Math.ceil(BATCH_BYTES / rowBytes);
  for (let row = 0; row < height; row += batchRows) {
    const rows = Math.min(batchRows, height - row);
    kernels.temporarily(() => {
      const batch = kernels.push(data.subarray(row * sourceBytes, (row + rows) * sourceBytes));
      if (factor > 1) kernels.run.average(batch, width, factor, batch);
      else kernels.run.unpremultiply(batch, rows * width);
      data.set(kernels.bytes.subarray(batch, batch + rows * rowBytes), row * rowBytes);
    });
  }
  return { width, height, data: factor > 1 ? data.slice(0, height * rowBytes) : data };
}
