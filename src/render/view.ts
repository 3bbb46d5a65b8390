import type { Matrix, Point, Rect } from '../rig/geometry.js';
import { boundsOf, cornersOf, enclosingPixels, grow, intersection, rectFromEdges } from '../rig/rects.js';

/** How rig space becomes pixels. Pixel space has its origin at the rig's, but for `shift`. */
export interface View {
  /** Pixels to a rig unit. */
  scale: number;
  flipX: boolean;
  /** Moves the picture by a part of a pixel, so that a viewport's corner lies on a whole one. */
  shift?: Point;
  filter: 'linear' | 'nearest';
  /** Samples along each side of a pixel, where the user chose them. */
  supersample?: number;
  /** CSS colours, painted in order under the rig. */
  backgrounds: string[];
}

/** How far a pose reaches, in rig space. */
export interface Extent {
  /** Around all that is not transparent, as far as filtering spreads it. */
  visibleBounds: Rect;
  /** Around the shapes that are drawn. */
  geometryBounds: Rect;
  /** The size of the smallest texel; 0 where the ink spreads at every scale. */
  minTexelSize: number;
}

export function viewMatrix({ scale, flipX, shift }: View): Matrix {
  return { a: flipX ? -scale : scale, b: 0, c: 0, d: scale, x: shift?.x ?? 0, y: shift?.y ?? 0 };
}

export function toPixelSpace(rect: Rect, view: View): Rect {
  return boundsOf(cornersOf(rect), viewMatrix(view)) ?? rect;
}

/** The pixels that a pose can touch. */
export function pixelBox({ visibleBounds, geometryBounds, minTexelSize }: Extent, view: View): Rect | undefined {
  // A pixel that is averaged takes in ink from further off than its centre.
  const spreads = Math.min(minTexelSize, 1) * view.scale < 0.999 || (view.supersample ?? 1) > 1;
  const { x, y, width, height } = grow(toPixelSpace(visibleBounds, view), spreads ? 1 : -1e-4);
  const sampled = rectFromEdges(Math.round(x), Math.round(y), Math.round(x + width), Math.round(y + height));
  return intersection(sampled, enclosingPixels(toPixelSpace(geometryBounds, view)));
}
