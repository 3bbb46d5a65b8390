import type { Rect } from './geometry.js';

/** Top-left, top-right, bottom-right and bottom-left, as x, y pairs. */
export function cornersOf({ x, y, width, height }: Rect): number[] {
  return [x, y, x + width, y, x + width, y + height, x, y + height];
}

export function rectFromEdges(left: number, top: number, right: number, bottom: number): Rect {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The box around a list of x, y pairs. */
export function boundsOf(points: readonly number[]): Rect | undefined {
  if (points.length === 0) return undefined;
  let [left, top] = points;
  let [right, bottom] = points;
  for (let i = 2; i < points.length; i += 2) {
    left = Math.min(left, points[i]);
    right = Math.max(right, points[i]);
    top = Math.min(top, points[i + 1]);
    bottom = Math.max(bottom, points[i + 1]);
  }
  return rectFromEdges(left, top, right, bottom);
}

export function union(rects: readonly (Rect | undefined)[]): Rect | undefined {
  return boundsOf(rects.flatMap((rect) => (rect ? [rect.x, rect.y, rect.x + rect.width, rect.y + rect.height] : [])));
}

/** Undefined where the two share no area. */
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
