import type { Matrix, Size } from '../rig/geometry.js';
import { type AxisFilter, axisFilter } from './axis-filter.js';
import { copyTexels, type Texels } from './crop.js';
import { type Footprint, isFiltered, maxSampleFootprint } from './footprint.js';
import { bytesOf, type Kernels } from './kernels.js';

/**
 * A texture prefiltered for one size on screen, so that one bilinear sample gives a pixel's average colour.
 * Unlike a GPU's mip levels, these are made on demand for any footprint, which may differ between the axes.
 */
export interface MipLevel extends Size {
  /** The address of the premultiplied texels in the kernels' memory. */
  address: number;
  /** From the texture's texels to the mip level's. It only scales and translates. */
  fromTexture: Matrix;
  /** The largest footprint for which one sample is enough, in the mip level's texels. */
  maxFootprint: Footprint;
}

/** Copies a filter into the kernels' memory, laid out as the `AxisFilter` of wasm/render/prefilter.ts. */
function pushFilter(kernels: Kernels, { sourceLength, length, step, margin, taps }: AxisFilter): number {
  const radius = (taps.length - 1) / 2;
  const tapsAt = kernels.push(bytesOf(Float32Array.from(taps)));
  return kernels.push(bytesOf(Int32Array.of(sourceLength, length, step, margin, radius, tapsAt)));
}

/**
 * Makes a mip level in the kernels' memory.
 * `mask` is the part's coverage of each texel, from 0 to 255; without one, all texels belong to the part. Texels
 * outside the part have no weight, which keeps atlas neighbours out. They take the nearest colour inside it, so that
 * only the part's geometry decides where it ends.
 */
export function createMipLevel(
  kernels: Kernels,
  texels: Texels,
  mask: Uint8Array | undefined,
  footprint: Footprint,
  texelsPerPixel: number,
): MipLevel {
  const horizontal = axisFilter(texels.width, footprint.width, texelsPerPixel);
  const vertical = axisFilter(texels.height, footprint.height, texelsPerPixel);
  const [width, height] = [horizontal.length, vertical.length];
  const address = kernels.allocate(4 * width * (height + 1));
  const count = texels.width * texels.height;
  kernels.withScratchMemory(() => {
    if (!isFiltered(footprint)) {
      copyTexels(texels, kernels.bytes, address);
      if (mask) kernels.run.dilateColors(address, kernels.push(mask), width, height);
      return;
    }
    const source = kernels.allocate(4 * count);
    copyTexels(texels, kernels.bytes, source);
    const weights = mask ? kernels.push(mask) : kernels.allocate(count);
    if (!mask) kernels.bytes.fill(255, weights, weights + count);
    const [horizontalAt, verticalAt] = [horizontal, vertical].map((axis) => pushFilter(kernels, axis));
    const filled = kernels.allocate(width * height);
    const scratch = kernels.allocate(kernels.run.prefilterScratchBytes(horizontalAt));
    kernels.run.prefilter(source, weights, horizontalAt, verticalAt, scratch, address, filled);
    kernels.run.dilateColors(address, filled, width, height);
  });
  const maxFootprint = maxSampleFootprint(footprint);
  const shift = ({ step, margin }: AxisFilter): number => margin + 0.5 - 0.5 / step;
  return {
    address,
    width,
    height,
    fromTexture: { a: 1 / horizontal.step, b: 0, c: 0, d: 1 / vertical.step, x: shift(horizontal), y: shift(vertical) },
    maxFootprint: { width: maxFootprint.width / horizontal.step, height: maxFootprint.height / vertical.step },
  };
}

/** A view of a mip level's texels without the margin around the texture. */
export function withoutMargin({ bytes }: Kernels, { address, width, height, fromTexture }: MipLevel): Texels {
  const [left, top] = [Math.floor(fromTexture.x), Math.floor(fromTexture.y)];
  const stride = 4 * width;
  const data = bytes.subarray(address + top * stride + 4 * left);
  return { width: width - 2 * left, height: height - 2 * top, stride, data };
}
