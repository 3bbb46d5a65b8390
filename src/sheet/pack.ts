import type { Size } from '../rig/geometry.js';
import { areaOf, totalArea } from '../rig/rects.js';
import { require } from '../support/package.js';
import { type LayoutOptions, type PackedItem, type PageLayout, pageSize, usableSide } from './layout.js';

const { MaxRectsBin, PACKING_LOGIC } = require('maxrects-packer') as typeof import('maxrects-packer');

type Bin = InstanceType<typeof MaxRectsBin>;

/** A sprite's size with its extrusion on all four sides and its padding on two. */
interface PaddedSprite extends Size {
  item: number;
}

/**
 * MaxRects takes time cubic in a page's rectangles. With more sprites than this, small ones are joined into shelves.
 */
const MAX_RECTS_PER_PAGE = 400;
const SHRINK_STEPS = 5;
/** The search for a smaller page stops once sprites cover this share of the page. */
const TARGET_OCCUPANCY = 0.8;

/** Sprites side by side, which the packer places as one rectangle. */
interface Shelf extends Size {
  boxes: PaddedSprite[];
}

function shelvesOf(boxes: PaddedSprite[], side: number): Shelf[] {
  const area = totalArea(boxes);
  const minShelfArea = boxes.length > MAX_RECTS_PER_PAGE ? Math.min(area, side * side) / MAX_RECTS_PER_PAGE : 0;
  const shelves: Shelf[] = [];
  for (const box of boxes.toSorted((first, second) => second.height - first.height || second.width - first.width)) {
    const last = shelves.at(-1);
    if (last && areaOf(last) < minShelfArea && last.width + box.width <= side / 2) {
      last.boxes.push(box);
      last.width += box.width;
    } else shelves.push({ width: box.width, height: box.height, boxes: [box] });
  }
  return shelves;
}

/** A filter for the packer's free rectangles. It rejects only those that are too small for every shelf. */
function freeRectFilter(shelves: Shelf[], rotate: boolean): (freeRect: Size) => boolean {
  const narrowest = shelves.reduce((least, { width }) => Math.min(least, width), Infinity);
  const lowest = shelves.reduce((least, { height }) => Math.min(least, height), Infinity);
  return ({ width, height }) =>
    (width >= narrowest && height >= lowest) || (rotate && height >= narrowest && width >= lowest);
}

/**
 * Puts each shelf on the first page that has room. Undefined if one fits no page, or more than `maxPages` are needed.
 */
function packShelves(
  shelves: Shelf[],
  binSize: Size,
  options: LayoutOptions,
  maxPages: number,
): { layout: PageLayout; shelves: Shelf[] }[] | undefined {
  const { padding, extrude, rotate } = options;
  const settings = { smart: false, pot: false, square: false, allowRotation: rotate, logic: PACKING_LOGIC.MAX_EDGE };
  const pages: { bin: Bin; packedItems: PackedItem[]; shelves: Shelf[]; used: Size; covered: number }[] = [];
  const isUsable = freeRectFilter(shelves, rotate);
  const addTo = (page: (typeof pages)[number], shelf: Shelf): boolean => {
    // Asking the packer is slow, and most pages are too full to be worth it.
    if (page.covered + areaOf(shelf) > (binSize.width + padding) * (binSize.height + padding)) return false;
    const placed = page.bin.add(shelf.width, shelf.height, undefined);
    if (!placed) return false;
    // The packer compares every pair of free rectangles after each insertion, and most are useless slivers.
    page.bin.freeRects = page.bin.freeRects.filter(isUsable);
    let along = 0;
    for (const { item, width } of shelf.boxes) {
      const [x, y] = placed.rot ? [placed.x, placed.y + along] : [placed.x + along, placed.y];
      page.packedItems.push({ item, x: x + extrude, y: y + extrude, rotated: placed.rot });
      along += width;
    }
    page.shelves.push(shelf);
    page.covered += areaOf(shelf);
    page.used.width = Math.max(page.used.width, placed.x + placed.width - padding);
    page.used.height = Math.max(page.used.height, placed.y + placed.height - padding);
    return true;
  };
  for (const shelf of shelves) {
    if (pages.some((page) => addTo(page, shelf))) continue;
    // The last sprite's padding may hang over the page's edge.
    const bin = new MaxRectsBin(binSize.width + padding, binSize.height + padding, 0, settings);
    const page = { bin, packedItems: [], shelves: [], used: { width: 0, height: 0 }, covered: 0 };
    if (pages.push(page) > maxPages || !addTo(page, shelf)) return undefined;
  }
  return pages.map(({ packedItems, shelves, used }) => ({
    layout: { ...pageSize(used, options), packedItems },
    shelves,
  }));
}

/**
 * MaxRects fills a partly empty page in a thin L shape. This repacks the same shelves into smaller and smaller bins,
 * and keeps the layout with the least area.
 */
function shrinkPage(page: { layout: PageLayout; shelves: Shelf[] }, side: number, options: LayoutOptions): PageLayout {
  let best = page.layout;
  const content = totalArea(page.shelves);
  const tryBinSize = (binSize: Size): boolean => {
    const layout = packShelves(page.shelves, binSize, options, 1)?.[0].layout;
    if (layout && areaOf(layout) <= areaOf(best)) best = layout;
    return layout !== undefined;
  };
  if (options.powerOfTwo) {
    const binSize = { width: side, height: side };
    do binSize[binSize.height >= binSize.width ? 'height' : 'width'] /= 2;
    while (binSize.height >= 1 && tryBinSize(binSize));
    return best;
  }
  let [low, high] = [Math.sqrt(content), Math.min(side, 1.4 * Math.sqrt(content) + options.padding)];
  for (let step = 0; step < SHRINK_STEPS && low < high && content < TARGET_OCCUPANCY * areaOf(best); step++) {
    const middle = Math.ceil((2 * low + high) / 3);
    if (tryBinSize({ width: middle, height: middle })) high = middle;
    else low = middle;
  }
  return best;
}

/**
 * Partitions the sprites into sets that are packed separately. A group that fits on one page joins the first set that
 * still fits on one page with it. The groups that need several pages form the last set.
 */
function partitionGroups(groups: PaddedSprite[][], side: number, options: LayoutOptions): PaddedSprite[][] {
  const fits = (boxes: PaddedSprite[]): boolean =>
    totalArea(boxes) <= (side + options.padding) ** 2 &&
    packShelves(shelvesOf(boxes, side), { width: side, height: side }, options, 1) !== undefined;
  if (fits(groups.flat())) return [groups.flat()];
  const sets: PaddedSprite[][] = [];
  const oversized: PaddedSprite[][] = [];
  for (const group of groups) {
    const host = sets.findIndex((set) => fits(set.concat(group)));
    if (host >= 0) sets[host] = sets[host].concat(group);
    else (fits(group) ? sets : oversized).push(group);
  }
  return [...sets, oversized.flat()];
}

/**
 * Lays sprites out on as many pages as needed. Each sprite must fit on a page.
 * Sprites of one `group` share a page if they can.
 */
export function pack(sprites: (Size & { group?: number })[], options: LayoutOptions): PageLayout[] {
  const side = usableSide(options);
  const margin = 2 * options.extrude + options.padding;
  const groups = new Map<number | undefined, PaddedSprite[]>();
  for (const [item, { width, height, group }] of sprites.entries()) {
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push({ item, width: width + margin, height: height + margin });
  }
  const sets = groups.size > 1 ? partitionGroups([...groups.values()], side, options) : [...groups.values()];
  return sets.flatMap((boxes) => {
    const pages = packShelves(shelvesOf(boxes, side), { width: side, height: side }, options, Infinity);
    if (!pages) throw new RangeError('a sprite is larger than a page');
    return pages.map((page, index) => (index === pages.length - 1 ? shrinkPage(page, side, options) : page.layout));
  });
}
