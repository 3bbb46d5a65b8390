import { clamp, type Point, type Size } from '../rig/geometry.js';
import { type Pixels, wordsOf } from '../support/pixels.js';
import { allocateBuffers, type PageRows } from './kernels.js';
import { stripsOf } from './png/png.js';
import { StoredSprite, storedBytes } from './stored-sprite.js';

export type Rotation = 'clockwise' | 'counter-clockwise';

/** A sprite's place on a page, in pixels. Its size is the one before rotation. */
export interface Placement extends Point, Size {
  rotation?: Rotation;
  /** The sprite's byte offset in the store of sprites. */
  offset: number;
}

export interface PagePlan extends Size {
  placements: Placement[];
  /** How far each sprite's edge pixels are repeated outwards, in pixels. */
  extrude: number;
  /** The width, in pixels, of a further border that gets the edge's colour but stays transparent. */
  bleedMargin: number;
}

function drawWithBorder(sprite: StoredSprite, placement: Placement, page: PagePlan, target: Pixels, top: number): void {
  const { rotation } = placement;
  const [width, height] = rotation ? [placement.height, placement.width] : [placement.width, placement.height];
  const to = wordsOf(target.data);
  const border = page.extrude + page.bleedMargin;
  const [firstRow, endRow] = [
    Math.max(0, top, placement.y - border),
    Math.min(top + target.height, placement.y + height + border),
  ];
  const [firstColumn, endColumn] = [
    Math.max(0, placement.x - border),
    Math.min(page.width, placement.x + width + border),
  ];
  for (let row = firstRow; row < endRow; row++) {
    const y = clamp(row - placement.y, 0, height - 1);
    const isBleedRow = Math.abs(row - placement.y - y) > page.extrude;
    for (let column = firstColumn; column < endColumn; column++) {
      const x = clamp(column - placement.x, 0, width - 1);
      const pixel = (row - top) * target.width + column;
      if (!rotation) to[pixel] = sprite.pixelAt(x, y);
      else if (rotation === 'clockwise') to[pixel] = sprite.pixelAt(y, width - 1 - x);
      else to[pixel] = sprite.pixelAt(height - 1 - y, x);
      if (isBleedRow || Math.abs(column - placement.x - x) > page.extrude) target.data[4 * pixel + 3] = 0;
    }
  }
}

/** Draws a page's rows from row `top` on into `target`, straight from the stored sprites. */
export function composeRows(page: PagePlan, store: ArrayBufferLike, target: PageRows, top: number): void {
  for (const placement of page.placements) {
    const sprite = new StoredSprite(store, placement.offset, placement);
    if (placement.rotation || page.extrude + page.bleedMargin > 0) drawWithBorder(sprite, placement, page, target, top);
    else sprite.blit(target, placement.x, placement.y - top);
  }
}

/** Draws a whole page, for the encoders that cannot work strip by strip. */
export function composePage(page: PagePlan, store: ArrayBufferLike): Pixels {
  const { width, height } = page;
  const whole = new Uint8Array(4 * width * height);
  for (const [top, rows] of stripsOf(page)) {
    const size = { width, height: rows };
    const { kernels, bytes, at } = allocateBuffers({ pixels: 4 * width * rows, scratch: storedBytes(size) });
    const data = bytes.subarray(at.pixels, at.pixels + 4 * width * rows).fill(0);
    composeRows(page, store, { ...size, data, kernels, scratch: at.scratch }, top);
    whole.set(data, 4 * width * top);
  }
  return { width, height, data: whole };
}
