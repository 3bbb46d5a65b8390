import { IDENTITY, type Matrix, type Rect, type Size } from './geometry.js';

export function areaOf({ width, height }: Size): number {
  return width * height;
}

export function totalArea(sizes: readonly Size[]): number {
  return sizes.reduce((sum, size) => sum + areaOf(size), 0);
}

/** Top-left, top-right, bottom-right and bottom-left, as x, y pairs. */
export function cornersOf({ x, y, width, height }: Rect): number[] {
  return [x, y, x + width, y, x + width, y + height, x, y + height];
}

export function rectFromEdges(left: number, top: number, right: number, bottom: number): Rect {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The bounding box of a list of x, y pairs, after a matrix has transformed them. */
export function boundsOf(points: ArrayLike<number>, { a, b, c, d, x, y }: Matrix = IDENTITY): Rect | undefined {
  if (points.length === 0) return undefined;
  let left = Infinity;
  let top = Infinity;
  let right = -Infinity;
  let bottom = -Infinity;
  for (let i = 0; i < points.length; i += 2) {
    const across = a * points[i] + c * points[i + 1];
    const down = b * points[i] + d * points[i + 1];
    if (across < left) left = across;
    if (across > right) right = across;
    if (down < top) top = down;
    if (down > bottom) bottom = down;
  }
  return rectFromEdges(left + x, top + y, right + x, bottom + y);
}

export function union(rects: readonly (Rect | undefined)[]): Rect | undefined {
  let left = Infinity;
  let top = Infinity;
  let right = -Infinity;
  let bottom = -Infinity;
  for (let i = 0; i < rects.length; i++) {
    const rect = rects[i];
    if (!rect) continue;
    const { x, y, width, height } = rect;
    if (x < left) left = x;
    if (y < top) top = y;
    if (x + width > right) right = x + width;
    if (y + height > bottom) bottom = y + height;
  }
  return rects.some(Boolean) ? rectFromEdges(left, top, right, bottom) : undefined;
}

/** Undefined if the rectangles do not overlap. */
export function intersection(first: Rect, second: Rect): Rect | undefined {
  const shared = rectFromEdges(
    Math.max(first.x, second.x),
    Math.max(first.y, second.y),
    Math.min(first.x + first.width, second.x + second.width),
    Math.min(first.y + first.height, second.y + second.height),
  );
  return shared.width > 0 && shared.height > 0 ? shared : undefined;
}

export function grow({ x, y, width, height }: Rect, margin: number): Rect {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/** The whole pixels that a rectangle touches. Rounding noise at an edge does not add a pixel. */
export function enclosingPixels({ x, y, width, height }: Rect): Rect {
  const noise = 1e-4;
  return rectFromEdges(
    Math.floor(x + noise),
    Math.floor(y + noise),
    Math.ceil(x + width - noise),
    Math.ceil(y + height - noise),
  );
}
