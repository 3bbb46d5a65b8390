import type { Size } from '../rig/geometry.js';
import { areaOf, totalArea } from '../rig/rects.js';
import { require } from '../support/package.js';
import { type LayoutOptions, type PageLayout, pageSize, type Spot, usableSide } from './layout.js';

const { MaxRectsBin, PACKING_LOGIC } = require('maxrects-packer') as typeof import('maxrects-packer');

type Bin = InstanceType<typeof MaxRectsBin>;

/** A sprite with its extrusion and, on two sides, its padding. */
interface Box extends Size {
  item: number;
}

/** The packer's time grows with the cube of a page's sprites, so many small ones are first joined into rows. */
const MOST_BOXES = 400;
const SHRINK_STEPS = 5;
/** The share of a page that sprites must cover for the search for a smaller one to stop. */
const DENSE_ENOUGH = 0.8;

/** Boxes side by side, which are packed as one. */
interface Row extends Size {
  boxes: Box[];
}

function rowsOf(boxes: Box[], side: number): Row[] {
  const area = totalArea(boxes);
  const leastArea = boxes.length > MOST_BOXES ? Math.min(area, side * side) / MOST_BOXES : 0;
  const rows: Row[] = [];
  for (const box of boxes.toSorted((first, second) => second.height - first.height || second.width - first.width)) {
    const last = rows.at(-1);
    if (last && areaOf(last) < leastArea && last.width + box.width <= side / 2) {
      last.boxes.push(box);
      last.width += box.width;
    } else rows.push({ width: box.width, height: box.height, boxes: [box] });
  }
  return rows;
}

/** A test that a gap fails only if none of the rows fits into it. */
function holdsSmallest(rows: Row[], rotate: boolean): (gap: Size) => boolean {
  const narrowest = rows.reduce((least, { width }) => Math.min(least, width), Infinity);
  const lowest = rows.reduce((least, { height }) => Math.min(least, height), Infinity);
  return ({ width, height }) =>
    (width >= narrowest && height >= lowest) || (rotate && height >= narrowest && width >= lowest);
}

/** Puts each row on the first page that has room. Undefined if that takes more than `mostPages`. */
function fill(
  rows: Row[],
  room: Size,
  options: LayoutOptions,
  mostPages: number,
): { layout: PageLayout; rows: Row[] }[] | undefined {
  const { padding, extrude, rotate } = options;
  const settings = { smart: false, pot: false, square: false, allowRotation: rotate, logic: PACKING_LOGIC.MAX_EDGE };
  const pages: { bin: Bin; spots: Spot[]; rows: Row[]; used: Size; covered: number }[] = [];
  const isUsable = holdsSmallest(rows, rotate);
  const addTo = (page: (typeof pages)[number], row: Row): boolean => {
    // Asking the packer is slow, and most pages are too full to be worth it.
    if (page.covered + areaOf(row) > (room.width + padding) * (room.height + padding)) return false;
    const placed = page.bin.add(row.width, row.height, undefined);
    if (!placed) return false;
    // The packer compares every pair of gaps after each row, and most gaps are slivers.
    page.bin.freeRects = page.bin.freeRects.filter(isUsable);
    let along = 0;
    for (const { item, width } of row.boxes) {
      const [x, y] = placed.rot ? [placed.x, placed.y + along] : [placed.x + along, placed.y];
      page.spots.push({ item, x: x + extrude, y: y + extrude, rotated: placed.rot });
      along += width;
    }
    page.rows.push(row);
    page.covered += areaOf(row);
    page.used.width = Math.max(page.used.width, placed.x + placed.width - padding);
    page.used.height = Math.max(page.used.height, placed.y + placed.height - padding);
    return true;
  };
  for (const row of rows) {
    if (pages.some((page) => addTo(page, row))) continue;
    // The last sprite's padding may hang over the page's edge.
    const bin = new MaxRectsBin(room.width + padding, room.height + padding, 0, settings);
    const page = { bin, spots: [], rows: [], used: { width: 0, height: 0 }, covered: 0 };
    if (pages.push(page) > mostPages || !addTo(page, row)) return undefined;
  }
  return pages.map(({ spots, rows, used }) => ({ layout: { ...pageSize(used, options), spots }, rows }));
}

/** A page that is not full comes out as a thin L. This looks for the smallest square that holds the same rows. */
function shrink(page: { layout: PageLayout; rows: Row[] }, side: number, options: LayoutOptions): PageLayout {
  let best = page.layout;
  const content = totalArea(page.rows);
  const tryRoom = (room: Size): boolean => {
    const layout = fill(page.rows, room, options, 1)?.[0].layout;
    if (layout && areaOf(layout) <= areaOf(best)) best = layout;
    return layout !== undefined;
  };
  if (options.powerOfTwo) {
    const room = { width: side, height: side };
    do room[room.height >= room.width ? 'height' : 'width'] /= 2;
    while (room.height >= 1 && tryRoom(room));
    return best;
  }
  let [low, high] = [Math.sqrt(content), Math.min(side, 1.4 * Math.sqrt(content) + options.padding)];
  for (let step = 0; step < SHRINK_STEPS && low < high && content < DENSE_ENOUGH * areaOf(best); step++) {
    const middle = Math.ceil((2 * low + high) / 3);
    if (tryRoom({ width: middle, height: middle })) high = middle;
    else low = middle;
  }
  return best;
}

/** Sets apart the groups that fit on one page, and joins neighbours while they still do. The rest come last. */
function wholeGroups(groups: Box[][], side: number, options: LayoutOptions): Box[][] {
  const fits = (boxes: Box[]): boolean =>
    totalArea(boxes) <= (side + options.padding) ** 2 &&
    fill(rowsOf(boxes, side), { width: side, height: side }, options, 1) !== undefined;
  if (fits(groups.flat())) return [groups.flat()];
  const sets: Box[][] = [];
  const loose: Box[][] = [];
  for (const group of groups) {
    const host = sets.findIndex((set) => fits(set.concat(group)));
    if (host >= 0) sets[host] = sets[host].concat(group);
    else (fits(group) ? sets : loose).push(group);
  }
  return [...sets, loose.flat()];
}

/** Lays sprites out on as many pages as needed. Each must fit on one. Those of one `group` share a page if they can. */
export function pack(sprites: (Size & { group?: number })[], options: LayoutOptions): PageLayout[] {
  const side = usableSide(options);
  const margin = 2 * options.extrude + options.padding;
  const groups = new Map<number | undefined, Box[]>();
  for (const [item, { width, height, group }] of sprites.entries()) {
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push({ item, width: width + margin, height: height + margin });
  }
  const sets = groups.size > 1 ? wholeGroups([...groups.values()], side, options) : [...groups.values()];
  return sets.flatMap((boxes) => {
    const pages = fill(rowsOf(boxes, side), { width: side, height: side }, options, Infinity);
    if (!pages) throw new RangeError('a sprite is larger than a page');
    return pages.map((page, index) => (index === pages.length - 1 ? shrink(page, side, options) : page.layout));
  });
}
