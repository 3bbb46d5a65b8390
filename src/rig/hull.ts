import type { Point } from './geometry.js';

function turnsClockwise(from: Point, over: Point, to: Point): boolean {
  return (over.x - from.x) * (to.y - from.y) > (over.y - from.y) * (to.x - from.x);
}

/** One half of the hull, by Andrew's monotone chain. `sorted` is in scan order. The last point is left out. */
function halfHull(sorted: Point[]): Point[] {
  const side: Point[] = [];
  for (const point of sorted) {
    while (side.length > 1 && !turnsClockwise(side[side.length - 2], side[side.length - 1], point)) side.pop();
    side.push(point);
  }
  return side.slice(0, -1);
}

export function convexHull(points: Point[]): Point[] {
  const sorted = points.toSorted((first, second) => first.y - second.y || first.x - second.x);
  return [...halfHull(sorted), ...halfHull(sorted.toReversed())];
}
