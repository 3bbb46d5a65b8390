import type { ClippingAttachment } from '../rig/attachments.js';
import { pointAt } from '../rig/geometry.js';
import { convexHull } from '../rig/hull.js';
import type { ClippingPolygon } from './draw-list.js';

function hullOf(points: Float64Array): Float64Array {
  const corners = Array.from({ length: points.length / 2 }, (_, index) => pointAt(points, index));
  return Float64Array.from(convexHull(corners).flatMap(({ x, y }) => [x, y]));
}

/** Follows one armature's draw order, and knows which polygon clips the slot at hand. */
export class Clipping {
  polygon: ClippingPolygon | undefined;
  private source: ClippingAttachment | undefined;

  /** At a slot that shows a clipping attachment. `points` gives them posed, in rig space. */
  meet(slot: number, attachment: ClippingAttachment, points: () => Float64Array): void {
    if (this.source?.handsOver) this.leave(slot);
    if (this.source) return;
    this.source = attachment;
    this.polygon = { points: attachment.convex ? hullOf(points()) : points(), inverse: attachment.inverse };
  }

  /** After any other slot. */
  leave(slot: number): void {
    if (this.source?.endSlot !== slot) return;
    this.source = undefined;
    this.polygon = undefined;
  }
}
