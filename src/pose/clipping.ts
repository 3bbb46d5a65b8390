import type { ClippingAttachment } from '../rig/attachments.js';
import { type Point, pointAt } from '../rig/geometry.js';
import type { ClippingPolygon } from './draw-list.js';

/** One side of the hull of points that are sorted from end to end, without its last point. */
function hullSide(sorted: Point[]): Point[] {
  const side: Point[] = [];
  const turnsLeft = (from: Point, over: Point, to: Point): boolean =>
    (over.x - from.x) * (to.y - from.y) > (over.y - from.y) * (to.x - from.x);
  for (const point of sorted) {
    while (side.length > 1 && !turnsLeft(side[side.length - 2], side[side.length - 1], point)) side.pop();
    side.push(point);
  }
  return side.slice(0, -1);
}

function convexHull(points: ArrayLike<number>): number[] {
  const sorted = Array.from({ length: points.length / 2 }, (_, index) => pointAt(points, index)).sort(
    (first, second) => first.x - second.x || first.y - second.y,
  );
  return [...hullSide(sorted), ...hullSide(sorted.toReversed())].flatMap(({ x, y }) => [x, y]);
}

/** Follows one armature's draw order, and knows which polygon clips the slot at hand. */
export class Clipping {
  polygon: ClippingPolygon | undefined;
  private source: ClippingAttachment | undefined;

  /** At a slot that shows a clipping attachment. `points` gives them posed, in rig space. */
  meet(slot: number, attachment: ClippingAttachment, points: () => number[]): void {
    if (this.source?.handsOver) this.leave(slot);
    if (this.source) return;
    this.source = attachment;
    this.polygon = { points: attachment.convex ? convexHull(points()) : points(), inverse: attachment.inverse };
  }

  /** After any other slot. */
  leave(slot: number): void {
    if (this.source?.endSlot !== slot) return;
    this.source = undefined;
    this.polygon = undefined;
  }
}
