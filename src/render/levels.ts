import type { Matrix, Size } from '../rig/geometry.js';
import { copyTexels, type Texels } from './cut.js';
import { type Footprint, isFiltered, sampleReach } from './footprint.js';
import { bytesOf, type Kernels } from './kernels.js';

/** A texture as it is sampled at one size: averaged beforehand over the texels that a pixel spans. */
export interface Level extends Size {
  /** Of its premultiplied texels, in the kernels' memory. */
  address: number;
  /** From the texture's texels to the level's; it only scales and moves. */
  fromTexture: Matrix;
  /** In its own texels: the largest pixel for which one sample is enough. */
  reach: Footprint;
}

/** A box filter along one axis. wasm/render/prefilter.ts reads the fields in this order. */
interface AxisFilter {
  sourceLength: number;
  length: number;
  /** Source texels from one of the level's to the next. */
  step: number;
  /** The level's texels before the one that lies on the source's first. */
  margin: number;
  /** The box takes so many texels on each side; the outermost by `endWeight`, the others in full. */
  radius: number;
  endWeight: number;
}

/** A level keeps at least so many texels to a pixel, since sampling a coarser one blurs unevenly. */
const TEXELS_A_PIXEL = 2.5;
/** A pixel on the rim has its centre up to 0.7 pixels outside, and is sampled there. */
const MARGIN = 2;

/** The box that, followed by bilinear sampling, has the variance of a box of one pixel. */
function axisFilter(sourceLength: number, footprint: number): AxisFilter {
  if (footprint === 0) return { sourceLength, length: sourceLength, step: 1, margin: 0, radius: 0, endWeight: 1 };
  const span = Math.min(footprint, 4 * sourceLength);
  const step = Math.max(1, Math.floor(span / TEXELS_A_PIXEL));
  const variance = span ** 2 / 12 - (step ** 2 - 1) / 6;
  // A whole box of radius r has the variance r(r + 1)/3.
  const radius = Math.max(1, Math.ceil(Math.sqrt(3 * variance + 0.25) - 0.5));
  const innerVariance = (radius * (radius - 1)) / 3;
  const endWeight = ((2 * radius - 1) * (variance - innerVariance)) / (2 * (radius ** 2 - variance));
  const length = Math.ceil((sourceLength - 1) / step) + 1 + 2 * MARGIN;
  return { sourceLength, length, step, margin: MARGIN, radius, endWeight };
}

/**
 * Allocates the level. `mask` gives, from 0 to 255, the share of each texel that belongs to the part; by default all.
 * The rest has no weight, and takes the nearest colour that has: where the part ends is left to its outline.
 */
export function makeLevel(kernels: Kernels, texels: Texels, mask: Uint8Array | undefined, footprint: Footprint): Level {
  const across = axisFilter(texels.width, footprint.across);
  const down = axisFilter(texels.height, footprint.down);
  const [width, height] = [across.length, down.length];
  const address = kernels.allocate(4 * width * (height + 1));
  const count = texels.width * texels.height;
  kernels.temporarily(() => {
    if (!isFiltered(footprint)) {
      copyTexels(texels, kernels.bytes, address);
      if (mask) kernels.run.extendColors(address, kernels.push(mask), width, height);
      return;
    }
    const source = kernels.allocate(4 * count);
    copyTexels(texels, kernels.bytes, source);
    const weights = mask ? kernels.push(mask) : kernels.allocate(count);
    if (!mask) kernels.bytes.fill(255, weights, weights + count);
    const [first, second] = [across, down].map((axis) => kernels.push(bytesOf(Float64Array.from(Object.values(axis)))));
    const filled = kernels.allocate(width * height);
    kernels.run.prefilter(source, weights, first, second, kernels.allocate(20 * texels.width), address, filled);
    kernels.run.extendColors(address, filled, width, height);
  });
  const reach = sampleReach(footprint);
  const shift = ({ step, margin }: AxisFilter): number => margin + 0.5 - 0.5 / step;
  return {
    address,
    width,
    height,
    fromTexture: { a: 1 / across.step, b: 0, c: 0, d: 1 / down.step, x: shift(across), y: shift(down) },
    reach: { across: reach.across / across.step, down: reach.down / down.step },
  };
}
