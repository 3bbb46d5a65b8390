import type { ClippingAttachment } from '../rig/attachments.js';
import { pointAt } from '../rig/geometry.js';
import { convexHull } from '../rig/hull.js';
import type { ClippingPolygon } from './draw-list.js';

function hullOf(points: Float64Array): Float64Array {
  const corners = Array.from({ length: points.length / 2 }, (_, index) => pointAt(points, index));
  return Float64Array.from(convexHull(corners).flatMap(({ x, y }) => [x, y]));
}

/** Tracks which polygon clips the current slot, while an armature's slots are visited in draw order. */
export class ClippingState {
  polygon: ClippingPolygon | undefined;
  private source: ClippingAttachment | undefined;

  /** Call at a slot that shows a clipping attachment. `points` gives its posed vertices, in rig space. */
  beginClipping(slot: number, attachment: ClippingAttachment, points: () => Float64Array): void {
    if (this.source?.endsAtClipping) this.endClippingAt(slot);
    if (this.source) return;
    this.source = attachment;
    this.polygon = { points: attachment.convex ? hullOf(points()) : points(), inverse: attachment.inverse };
  }

  /** Call after any other slot. Ends the clipping if this is its end slot. */
  endClippingAt(slot: number): void {
    if (this.source?.endSlot !== slot) return;
    this.source = undefined;
    this.polygon = undefined;
  }
}
