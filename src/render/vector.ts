import type { VectorDraw } from '../pose/draw-list.js';
import { type Matrix, matrixText, type Rect } from '../rig/geometry.js';
import { boundsOf, cornersOf, enclosingPixels, grow, union } from '../rig/rects.js';
import { damaged, messageOf } from '../support/errors.js';
import { visibleBoundsOf } from '../support/pixels.js';
import { type Context, createCanvas, loadImage, readPixels } from './canvas.js';

/**
 * In pixels: the longer side of the coarse render that locates the art, and the limit for the render that measures it.
 */
const SEARCH_SIDE = 512;
const MEASURE_SIDE = 2048;
const MAX_WIDENINGS = 12;

/** Draws the art through `toCanvas`, on a context that has no transform of its own. */
export async function paintVector(context: Context, { art, locals }: VectorDraw, toCanvas: Matrix): Promise<void> {
  const { width, height } = context.canvas;
  const content = art.markup.map((piece) => (typeof piece === 'string' ? piece : matrixText(locals[piece]))).join('');
  // Percentages in the art refer to the inner <svg>, which has the size of the artist's document.
  const document =
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}">` +
    `<g transform="${matrixText(toCanvas)}"><svg width="${art.page.width}" height="${art.page.height}" overflow="visible">${content}</svg></g></svg>`;
  const picture = await loadImage(Buffer.from(document)).catch((error: unknown) => {
    throw damaged(`its SVG cannot be drawn (${messageOf(error)})`);
  });
  context.drawImage(picture, 0, 0);
}

/**
 * The art's visible bounds within `area`, in rig space and to the nearest pixel at `scale`.
 * `overflows` means that they touch the area's edge, so that the art may go on outside it.
 */
async function visibleBoundsWithin(
  draw: VectorDraw,
  area: Rect,
  scale: number,
): Promise<{ bounds?: Rect; overflows: boolean }> {
  const box = enclosingPixels({
    x: area.x * scale,
    y: area.y * scale,
    width: area.width * scale,
    height: area.height * scale,
  });
  const canvas = createCanvas(Math.max(1, box.width), Math.max(1, box.height));
  await paintVector(canvas.getContext('2d'), draw, { a: scale, b: 0, c: 0, d: scale, x: -box.x, y: -box.y });
  const found = visibleBoundsOf(readPixels(canvas));
  if (!found) return { overflows: false };
  const { x, y, width, height } = found;
  return {
    bounds: { x: (box.x + x) / scale, y: (box.y + y) / scale, width: width / scale, height: height / scale },
    overflows: x === 0 || y === 0 || x + width === box.width || y + height === box.height,
  };
}

/**
 * The visible bounds of vector art, in rig space. Strokes, filters and clips make its geometry a poor guide, so this
 * draws the art: coarsely to locate it, then at `scale`.
 */
export async function measureVector(draw: VectorDraw, scale: number): Promise<Rect | undefined> {
  const { page } = draw.art;
  const longerSide = ({ width, height }: Rect): number => Math.max(width, height);
  const posedBounds = union([page, ...draw.worlds.map((world) => boundsOf(cornersOf(page), world))]) ?? page;
  let area = grow(posedBounds, longerSide(posedBounds));
  for (let widening = 0; widening < MAX_WIDENINGS; widening++) {
    const { bounds, overflows } = await visibleBoundsWithin(draw, area, SEARCH_SIDE / longerSide(area));
    if (!bounds) return undefined;
    if (!overflows) {
      // The coarse render may have missed hairlines, so the fine render also takes in the artist's whole document.
      const near = union([grow(bounds, (2 * longerSide(area)) / SEARCH_SIDE), page]) ?? bounds;
      return (await visibleBoundsWithin(draw, near, Math.min(scale, MEASURE_SIDE / longerSide(near)))).bounds;
    }
    area = grow(area, 2 * longerSide(area));
  }
  return area;
}
