import type { FrameSet } from '../frames/frame-set.js';
import type { Settings } from '../options/options.js';
import { roundUpTo, type Size } from '../rig/geometry.js';
import { areaOf, totalArea } from '../rig/rects.js';
import { RigbakeError } from '../support/errors.js';
import { counted, floorToTwoDigits, formatBytes } from '../support/words.js';
import { type Grid, layOutGrid, planGrid } from './grid.js';
import { IMAGE_FORMATS } from './image-formats.js';
import { ceilPowerOfTwo, type LayoutOptions, usableSide } from './layout.js';
import { pack } from './pack.js';
import { columnsOf, usesGrid } from './rules.js';
import { spriteJobsOf } from './sprite-jobs.js';
import type { Target } from './targets/target.js';

const DEFAULT_MAX_SIZE = 2048;
/** A page of this size takes 4 GiB as RGBA. */
const MAX_PAGE_PIXELS = 2 ** 30;

/** For a block-compressed format, all lengths are aligned to blocks, so that no two frames share a block. */
export function layoutOptions(settings: Settings): LayoutOptions {
  const { maxSize = DEFAULT_MAX_SIZE, rotate = false, powerOfTwo = false, square = false } = settings;
  const { maxSide, blockSize } = IMAGE_FORMATS[settings.imageFormat];
  const [padding, extrude] = [settings.padding, settings.extrude].map((length) => roundUpTo(length, blockSize));
  return { maxSize: Math.min(maxSide, maxSize - (maxSize % blockSize)), padding, extrude, rotate, powerOfTwo, square };
}

export function alignToBlocks({ width, height }: Size, { imageFormat }: Settings): Size {
  const { blockSize } = IMAGE_FORMATS[imageFormat];
  return { width: roundUpTo(width, blockSize), height: roundUpTo(height, blockSize) };
}

/**
 * How many pixels a frame's edge colour bleeds into the padding: half the padding, and at least to the end of the
 * compression block.
 */
export function bleedMarginOf(settings: Settings): number {
  const { padding } = layoutOptions(settings);
  if (!settings.bleed || padding === 0) return 0;
  return Math.max(padding >> 1, IMAGE_FORMATS[settings.imageFormat].blockSize - 1);
}

/** The side that a page needs for the largest frame, or for one row of a grid. */
function minPageSide(sizes: Size[], settings: Settings): number {
  const { extrude, padding } = layoutOptions(settings);
  const columns = columnsOf(settings, sizes.length) ?? 1;
  const rowWidth = ({ width }: Size): number => columns * (width + 2 * extrude + padding) - padding;
  return sizes.reduce((most, size) => Math.max(most, rowWidth(size), size.height + 2 * extrude), 0);
}

/** How many pages the FrameSets need at most, without drawing them. */
export function estimatePages(frameSets: FrameSet[], settings: Settings, target: Target): number {
  const [{ framing }] = frameSets;
  const isGrid = usesGrid(settings, target);
  const options = layoutOptions(settings);
  const sizes = spriteJobsOf(frameSets, isGrid, (size) => alignToBlocks(size, settings)).map(({ maxSize }) => maxSize);
  const area = totalArea(sizes);
  if (minPageSide(sizes, settings) > usableSide(options)) return Infinity;
  const minPages = Math.ceil(area / usableSide(options) ** 2);
  if (minPages > (settings.maxPages ?? 1)) return minPages;
  if (!isGrid) return pack(sizes, options).length;
  const grid = planGrid(
    sizes.length,
    framing.cell,
    { ...options, powerOfTwo: false, square: false, maxSize: usableSide(options) },
    columnsOf(settings, sizes.length),
  );
  return grid ? layOutGrid(sizes.length, framing.cell, grid, options).length : Infinity;
}

/**
 * Layout options whose pages can hold the largest frame. Without --max-size, pages grow up to their format's limit.
 * `scale` is the scale at resolution 1, used to suggest a smaller one.
 */
export function fitLargestFrame(
  sizes: Size[],
  scale: number,
  settings: Settings,
  warn: (message: string) => void,
): LayoutOptions {
  const options = layoutOptions(settings);
  const [needed, side] = [minPageSide(sizes, settings), usableSide(options)];
  if (needed <= side) return options;
  const columns = columnsOf(settings, sizes.length);
  const need = `${columns === undefined ? 'one frame' : `a row of ${counted(columns, 'frame')}`} needs a page of ${needed} pixels`;
  const scaleFor = (length: number): string =>
    `--scale ${floorToTwoDigits((scale * Math.max(0.5, length - 4)) / needed)}`;
  const { title, maxSide } = IMAGE_FORMATS[settings.imageFormat];
  const longest = usableSide({ ...options, maxSize: maxSide });
  if (needed > longest) {
    const limit = `${title} pages have at most ${longest}${options.powerOfTwo ? ' under --power-of-two' : ''}`;
    const remedy =
      columns !== undefined && columns > sizes.length
        ? 'Use fewer --columns.'
        : `Use ${scaleFor(settings.maxSize ? side : longest)} or less.`;
    throw new RigbakeError(`${need}, but ${limit}`, remedy);
  }
  if (settings.maxSize !== undefined)
    throw new RigbakeError(
      `${need}, but pages may have ${side}`,
      `Use ${scaleFor(side)} or less, or a larger --max-size.`,
    );
  warn(`${need}, more than the usual ${side}; ${scaleFor(side)} would fit`);
  return { ...options, maxSize: options.powerOfTwo ? ceilPowerOfTwo(needed) : needed };
}

/** Throws if a grid's page would be too large. A page is as wide as all its columns, even if there are fewer frames. */
export function refuseHugeGrid(count: number, cell: Size, grid: Grid, options: LayoutOptions): void {
  const [page] = layOutGrid(count, cell, grid, options);
  if (areaOf(page) <= MAX_PAGE_PIXELS) return;
  throw new RigbakeError(
    `a page would have ${page.width}x${page.height} pixels, which take ${formatBytes(4 * areaOf(page))}`,
    'Use fewer --columns or a smaller --scale.',
  );
}
