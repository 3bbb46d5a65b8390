import type { ClippingPolygon } from '../pose/draw-list.js';
import type { Rect } from '../rig/geometry.js';
import { boundsOf } from '../rig/rects.js';

/** The vertices as x, y pairs, in order around the polygon. */
type Polygon = ArrayLike<number>;

function contains(polygon: Polygon, x: number, y: number): boolean {
  let isInside = false;
  for (let to = 0, from = polygon.length - 2; to < polygon.length; from = to, to += 2) {
    if (polygon[from + 1] > y === polygon[to + 1] > y) continue;
    const along = (y - polygon[from + 1]) / (polygon[to + 1] - polygon[from + 1]);
    if (x < polygon[from] + along * (polygon[to] - polygon[from])) isInside = !isInside;
  }
  return isInside;
}

/** Appends to `points` the intersections of the two polygons' edges. */
function addIntersections(first: Polygon, second: Polygon, points: number[]): void {
  for (let to = 0, from = first.length - 2; to < first.length; from = to, to += 2) {
    const edgeX = first[to] - first[from];
    const edgeY = first[to + 1] - first[from + 1];
    for (let end = 0, start = second.length - 2; end < second.length; start = end, end += 2) {
      const otherX = second[end] - second[start];
      const otherY = second[end + 1] - second[start + 1];
      const offsetX = second[start] - first[from];
      const offsetY = second[start + 1] - first[from + 1];
      const cross = edgeX * otherY - edgeY * otherX;
      const along = (offsetX * otherY - offsetY * otherX) / cross;
      const alongOther = (offsetX * edgeY - offsetY * edgeX) / cross;
      if (along >= 0 && along <= 1 && alongOther >= 0 && alongOther <= 1)
        points.push(first[from] + along * edgeX, first[from + 1] + along * edgeY);
    }
  }
}

/**
 * The bounds of a polygon after clipping; undefined if nothing is left.
 * Each vertex of the clipped shape is a vertex of one of the two polygons, or an intersection of their edges.
 */
export function clippedBounds(polygon: Polygon, { points: clip, inverse }: ClippingPolygon): Rect | undefined {
  const corners: number[] = [];
  for (let at = 0; at < polygon.length; at += 2)
    if (contains(clip, polygon[at], polygon[at + 1]) !== inverse) corners.push(polygon[at], polygon[at + 1]);
  for (let at = 0; at < clip.length; at += 2)
    if (contains(polygon, clip[at], clip[at + 1])) corners.push(clip[at], clip[at + 1]);
  addIntersections(polygon, clip, corners);
  return boundsOf(corners);
}
