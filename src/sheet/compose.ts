import { clamp, type Point, type Size } from '../rig/geometry.js';
import { type Pixels, paste, wordsOf } from '../support/pixels.js';

export type Rotation = 'clockwise' | 'counter-clockwise';

/** A sprite's place on a page. Its size is the upright one. */
export interface Placement extends Point, Size {
  rotation?: Rotation;
  /** Where its pixels begin in the store, in bytes. */
  offset: number;
}

export interface PagePlan extends Size {
  placements: Placement[];
  /** Pixels of repeated edge around each sprite. */
  extrude: number;
  /** Beyond those, pixels that get the edge's colour but stay transparent. */
  halo: number;
}

function drawWithRim(sprite: Pixels, placement: Placement, page: PagePlan, target: Pixels, top: number): void {
  const { rotation } = placement;
  const [width, height] = rotation ? [sprite.height, sprite.width] : [sprite.width, sprite.height];
  const [from, to] = [wordsOf(sprite.data), wordsOf(target.data)];
  const rim = page.extrude + page.halo;
  const [firstRow, endRow] = [
    Math.max(0, top, placement.y - rim),
    Math.min(top + target.height, placement.y + height + rim),
  ];
  const [firstColumn, endColumn] = [Math.max(0, placement.x - rim), Math.min(page.width, placement.x + width + rim)];
  for (let row = firstRow; row < endRow; row++) {
    const y = clamp(row - placement.y, 0, height - 1);
    let [start, step] = [y * width, 1];
    if (rotation === 'clockwise') [start, step] = [(width - 1) * height + y, -height];
    else if (rotation) [start, step] = [height - 1 - y, height];
    const rowIsHalo = Math.abs(row - placement.y - y) > page.extrude;
    for (let column = firstColumn; column < endColumn; column++) {
      const x = clamp(column - placement.x, 0, width - 1);
      const pixel = (row - top) * target.width + column;
      to[pixel] = from[start + x * step];
      if (rowIsHalo || Math.abs(column - placement.x - x) > page.extrude) target.data[4 * pixel + 3] = 0;
    }
  }
}

/** Draws a page's rows from `top` on, straight from the stored sprites. */
export function composeRows(page: PagePlan, store: ArrayBufferLike, target: Pixels, top: number): void {
  for (const placement of page.placements) {
    const { width, height, offset, rotation } = placement;
    const sprite = { width, height, data: new Uint8Array(store, offset, 4 * width * height) };
    if (rotation || page.extrude + page.halo > 0) drawWithRim(sprite, placement, page, target, top);
    else paste(sprite, target, placement.x, placement.y - top);
  }
}
