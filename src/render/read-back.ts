import type { Canvas } from '@napi-rs/canvas';
import type { Size } from '../rig/geometry.js';
import type { Pixels } from '../support/pixels.js';
import type { Kernels } from './kernels.js';

/** The premultiplied pixels in a canvas's top-left corner. This takes a third of the time of `getImageData`. */
export function readCorner(canvas: Canvas, { width, height }: Size): Pixels {
  const { buffer, byteOffset, length } = canvas.data();
  const data = new Uint8Array(buffer, byteOffset, length);
  const [stride, rowBytes] = [4 * canvas.width, 4 * width];
  if (stride > rowBytes)
    for (let row = 1; row < height; row++) data.copyWithin(row * rowBytes, row * stride, row * stride + rowBytes);
  return { width, height, data: data.subarray(0, height * rowBytes) };
}

/** The mean of each square of `factor` by `factor` premultiplied pixels, with straight alpha. */
export function downsample(kernels: Kernels, source: Pixels, factor: number): Pixels {
  const [width, height] = [source.width / factor, source.height / factor];
  const data = new Uint8Array(4 * width * height);
  const bandBytes = 4 * source.width * factor;
  kernels.temporarily(() => {
    const band = kernels.allocate(bandBytes);
    const { bytes } = kernels;
    for (let row = 0; row < height; row++) {
      bytes.set(source.data.subarray(row * bandBytes, (row + 1) * bandBytes), band);
      kernels.run.average(band, width, factor, band);
      data.set(bytes.subarray(band, band + 4 * width), 4 * width * row);
    }
  });
  return { width, height, data };
}
