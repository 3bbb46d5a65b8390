import { boxOf, type Framing } from '../../frames/framing.js';
import type { MeasuredClip, MeasuredFrame } from '../../frames/measured.js';
import type { Settings } from '../../options/options.js';
import type { Size } from '../../rig/geometry.js';
import { totalArea } from '../../rig/rects.js';
import { layOutGrid, planGrid } from '../../sheet/grid.js';
import { type LayoutOptions, powerOfTwoAbove, usableSide } from '../../sheet/layout.js';
import { pack } from '../../sheet/pack.js';
import type { Target } from '../../sheet/targets/target.js';
import { RigbakeError } from '../../support/errors.js';
import { uniqueBy } from '../../support/lists.js';
import { roundedDown } from '../../support/words.js';
import { columnsOf, usesGrid } from './rules.js';

const DEFAULT_MAX_SIZE = 2048;

export function layoutOptions(settings: Settings): LayoutOptions {
  const { maxSize = DEFAULT_MAX_SIZE, padding, extrude, rotate = false, powerOfTwo = false, square = false } = settings;
  return { maxSize, padding, extrude, rotate, powerOfTwo, square };
}

/** The frames that have to be drawn, each with the number of its clip. On a grid, a repeat gets a cell of its own. */
export function framesToDraw(clips: MeasuredClip[], isGrid: boolean): { frame: MeasuredFrame; clip: number }[] {
  const all = clips.flatMap(({ frames }, clip) => frames.map((frame) => ({ frame, clip })));
  return isGrid ? all : uniqueBy(all, ({ frame }) => frame.digest);
}

/** At least as large as the frame will be once it is trimmed. */
export function roomFor(frame: MeasuredFrame, framing: Framing, isGrid: boolean): Size {
  return isGrid ? framing.cell : (boxOf(frame.extent, framing) ?? { width: 1, height: 1 });
}

/** The side that a page needs for the largest frame, or for one row of a grid. */
function sideNeeded(sizes: Size[], settings: Settings): number {
  const { extrude, padding } = settings;
  const columns = columnsOf(settings, sizes.length) ?? 1;
  const across = ({ width }: Size): number => columns * (width + 2 * extrude + padding) - padding;
  return sizes.reduce((most, size) => Math.max(most, across(size), size.height + 2 * extrude), 0);
}

/** How many pages the clips need at most, without drawing them. */
export function estimatePages(clips: MeasuredClip[], framing: Framing, settings: Settings, target: Target): number {
  const isGrid = usesGrid(settings, target);
  const options = layoutOptions(settings);
  const sizes = framesToDraw(clips, isGrid).map(({ frame }) => roomFor(frame, framing, isGrid));
  const area = totalArea(sizes);
  if (sideNeeded(sizes, settings) > usableSide(options)) return Infinity;
  const fewest = Math.ceil(area / usableSide(options) ** 2);
  if (fewest > (settings.maxPages ?? 1)) return fewest;
  if (!isGrid) return pack(sizes, options).length;
  const grid = planGrid(
    sizes.length,
    framing.cell,
    { ...options, powerOfTwo: false, square: false, maxSize: usableSide(options) },
    columnsOf(settings, sizes.length),
  );
  return grid ? layOutGrid(sizes.length, framing.cell, grid, options).length : Infinity;
}

/** Without --max-size, pages grow to what one frame needs. */
export function fitLargestFrame(
  sizes: Size[],
  scale: number,
  settings: Settings,
  warn: (message: string) => void,
): LayoutOptions {
  const options = layoutOptions(settings);
  const [needed, side] = [sideNeeded(sizes, settings), usableSide(options)];
  if (needed <= side) return options;
  const what = settings.columns === undefined ? 'one frame' : `a row of ${columnsOf(settings, sizes.length)} frames`;
  const smaller = `--scale ${roundedDown((scale * Math.max(0.5, side - 4)) / needed)}`;
  if (settings.maxSize !== undefined) {
    throw new RigbakeError(
      `${what} needs a page of ${needed} pixels, but pages may have ${side}`,
      `Use ${smaller} or less, or a larger --max-size.`,
    );
  }
  warn(`${what} needs a page of ${needed} pixels, more than the usual ${side}; ${smaller} would fit`);
  return { ...options, maxSize: options.powerOfTwo ? powerOfTwoAbove(needed) : needed };
}
