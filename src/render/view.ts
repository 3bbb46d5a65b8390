import type { Matrix, Point, Rect } from '../rig/geometry.js';
import { boundsOf, cornersOf, enclosingPixels, grow, intersection, rectFromEdges } from '../rig/rects.js';

/** How rig space maps to pixel space. The two share their origin, apart from `shift`. */
export interface View {
  /** Pixels per rig unit. */
  scale: number;
  flipX: boolean;
  /** A subpixel translation that puts a viewport's corner on a whole pixel. */
  shift?: Point;
  filter: 'linear' | 'nearest';
  /** Samples along each side of a pixel. If absent, the renderer chooses. */
  supersample?: number;
  /** CSS colours, painted in order under the rig. */
  backgrounds: string[];
}

/** The bounds of a pose, in rig space. */
export interface Extent {
  /** Around all texels that are not transparent, with the half texel by which bilinear filtering spreads them. */
  visibleBounds: Rect;
  /** Around the quads, meshes and other shapes that are drawn, their transparent texels included. */
  geometryBounds: Rect;
  /** The size of the smallest texel, in rig units. 0 makes `pixelBox` add its margin at every scale. */
  minTexelSize: number;
}

export function viewMatrix({ scale, flipX, shift }: View): Matrix {
  return { a: flipX ? -scale : scale, b: 0, c: 0, d: scale, x: shift?.x ?? 0, y: shift?.y ?? 0 };
}

export function toPixelSpace(rect: Rect, view: View): Rect {
  return boundsOf(cornersOf(rect), viewMatrix(view)) ?? rect;
}

/** The rectangle of whole pixels, in pixel space, that drawing a pose can change. */
export function pixelBox({ visibleBounds, geometryBounds, minTexelSize }: Extent, view: View): Rect | undefined {
  // A minified or supersampled pixel averages an area, not just its centre, so the bounds need a margin of a pixel.
  const spreads = Math.min(minTexelSize, 1) * view.scale < 0.999 || (view.supersample ?? 1) > 1;
  const { x, y, width, height } = grow(toPixelSpace(visibleBounds, view), spreads ? 1 : -1e-4);
  const sampled = rectFromEdges(Math.round(x), Math.round(y), Math.round(x + width), Math.round(y + height));
  return intersection(sampled, enclosingPixels(toPixelSpace(geometryBounds, view)));
}
