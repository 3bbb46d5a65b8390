import type { Canvas } from '@napi-rs/canvas';
import type { Size } from '../rig/geometry.js';
import type { Pixels } from '../support/pixels.js';
import { BATCH_BYTES, type Kernels } from './kernels.js';

/**
 * Reads a frame from the canvas's top-left corner, with straight alpha. Each pixel is the mean of `factor` by `factor`
 * canvas pixels. This takes a third of the time of `getImageData`.
 */
export function readBack(kernels: Kernels, canvas: Canvas, { width, height }: Size, factor: number): Pixels {
  const { buffer, byteOffset, length } = canvas.data();
  const samples = new Uint8Array(buffer, byteOffset, length);
  // Without supersampling, the result overwrites the rows that have been read. A supersampled frame gets its own
  // buffer, since a view would keep the far larger buffer of samples alive.
  const data = factor > 1 ? new Uint8Array(4 * width * height) : samples.subarray(0, 4 * width * height);
  const stride = 4 * canvas.width;
  const rowBytes = factor * stride;
  const bandRows = Math.min(height, Math.ceil(BATCH_BYTES / rowBytes));
  kernels.withScratchMemory(() => {
    const band = kernels.allocate(bandRows * rowBytes + 16 * factor);
    const { bytes, run } = kernels;
    for (let top = 0; top < height; top += bandRows) {
      const rows = Math.min(bandRows, height - top);
      bytes.set(samples.subarray(top * rowBytes, (top + rows) * rowBytes), band);
      run.resolve(band, stride, width, rows, factor);
      data.set(bytes.subarray(band, band + 4 * width * rows), 4 * width * top);
    }
  });
  return { width, height, data };
}
