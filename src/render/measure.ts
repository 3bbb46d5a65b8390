import type { TextureDraw } from '../pose/draw-list.js';
import { applyAll, determinant, type Matrix, type Rect } from '../rig/geometry.js';
import { boundsOf, cornersOf, intersection, union } from '../rig/rects.js';
import { clippedBounds } from './clipped-bounds.js';
import type { Texture } from './texture.js';
import type { TextureCache } from './texture-cache.js';
import { triangleMatrix } from './triangle-matrix.js';
import type { Extent } from './view.js';
import { UNIT_SQUARE, UNIT_TRIANGLE } from './visible-hull.js';

/** Below this alpha, no pixel changes. */
const MIN_VISIBLE_ALPHA = 0.5 / 255;

export function isInvisible({ color, offset }: TextureDraw): boolean {
  return color[3] + (offset?.[3] ?? 0) < MIN_VISIBLE_ALPHA;
}

export function mergeExtents(extents: (Extent | undefined)[]): Extent | undefined {
  const visibleBounds = union(extents.map((extent) => extent?.visibleBounds));
  const geometryBounds = union(extents.map((extent) => extent?.geometryBounds));
  const minTexelSize = extents.reduce((least, extent) => Math.min(least, extent?.minTexelSize ?? Infinity), Infinity);
  return visibleBounds && geometryBounds && { visibleBounds, geometryBounds, minTexelSize };
}

/** The extent of an antialiased shape, which colours every pixel that its geometry touches. */
export function solidExtent(geometryBounds: Rect | undefined): Extent | undefined {
  return geometryBounds && { visibleBounds: geometryBounds, geometryBounds, minTexelSize: 0 };
}

/** A texel's thickness in rig units: its area over its longer side. The matrix takes texels to rig space. */
function texelSize({ a, b, c, d }: Matrix): number {
  return Math.abs(a * d - b * c) / Math.sqrt(Math.max(a * a + b * b, c * c + d * d)) || 0;
}

/**
 * How far a picture's visible hull can pass its geometry, in rig units: up to one partly covered texel, and the half
 * texel that bilinear filtering adds.
 */
function overhang({ a, b, c, d }: Matrix): number {
  return 1.5 * (Math.abs(a) + Math.abs(b) + Math.abs(c) + Math.abs(d));
}

/** The visible bounds of one triangle of a mesh, or of a whole picture, in rig space and after clipping. */
function triangleVisibleBounds(
  { points, clipping }: TextureDraw,
  texture: Texture,
  triangle: number,
): Rect | undefined {
  const matrix = triangleMatrix(points, texture.triangles, triangle);
  if (determinant(matrix) === 0) return undefined;
  const boxOf = (polygon: number[]): Rect | undefined =>
    clipping ? clippedBounds(applyAll(matrix, polygon), clipping) : boundsOf(polygon, matrix);
  const visibleBounds = boxOf(texture.hull(triangle));
  if (!visibleBounds || !(texture.isMesh || clipping)) return visibleBounds;
  const shape = boxOf(texture.isMesh ? UNIT_TRIANGLE : UNIT_SQUARE);
  return shape && intersection(visibleBounds, shape);
}

function containsVertex({ x, y, width, height }: Rect, points: ArrayLike<number>, vertex: number): boolean {
  const offsetX = points[2 * vertex] - x;
  const offsetY = points[2 * vertex + 1] - y;
  return offsetX >= 0 && offsetX <= width && offsetY >= 0 && offsetY <= height;
}

/** Extends `visibleBounds` by those of a mesh. Triangles that already lie inside are skipped. */
function addMeshVisibleBounds(visibleBounds: Rect | undefined, draw: TextureDraw, texture: Texture): Rect | undefined {
  const { points } = draw;
  const { triangles } = texture;
  let all = visibleBounds;
  for (let at = 0; at < triangles.length; at += 3) {
    if (
      all &&
      containsVertex(all, points, triangles[at]) &&
      containsVertex(all, points, triangles[at + 1]) &&
      containsVertex(all, points, triangles[at + 2])
    )
      continue;
    const own = triangleVisibleBounds(draw, texture, at / 3);
    if (own) all = union([all, own]);
  }
  return all;
}

function geometryBoundsOf({ points, clipping }: TextureDraw): Rect | undefined {
  const box = boundsOf(points);
  return box && clipping ? clippedBounds(cornersOf(box), clipping) : box;
}

/** The least distance from a box's sides to those of `outer`; negative if the box sticks out. */
function insetWithin(outer: Rect, { x, y, width, height }: Rect): number {
  return Math.min(x - outer.x, y - outer.y, outer.x + outer.width - x - width, outer.y + outer.height - y - height);
}

/** The extent of the draws, found without drawing them. Undefined if nothing is visible. */
export function measureTextures(draws: TextureDraw[], cache: TextureCache): Extent | undefined {
  const boxes = draws.map((draw) => (draw.blend === 'erase' || isInvisible(draw) ? undefined : geometryBoundsOf(draw)));
  const geometryBounds = union(boxes);
  if (!geometryBounds) return undefined;
  const parts: { draw: TextureDraw; box: Rect; inset: number }[] = [];
  boxes.forEach((box, index) => {
    if (box) parts.push({ draw: draws[index], box, inset: insetWithin(geometryBounds, box) });
  });
  // The outermost parts go first, so that most others lie inside the bounds found so far and can be skipped.
  parts.sort((first, second) => first.inset - second.inset);
  let visibleBounds: Rect | undefined;
  let minTexelSize = Infinity;
  for (const { draw, box } of parts) {
    const texture = cache.texture(draw);
    // Nearly every mesh has a minified triangle, so meshes count as having a texel size of 0, as do clipped parts.
    const matrix = texture.isMesh || draw.clipping ? undefined : texture.matrixTo(draw.points);
    minTexelSize = matrix ? Math.min(minTexelSize, texelSize(matrix)) : 0;
    // At a texel size of 0, `pixelBox` adds a margin around the whole frame, so the overhang is left out.
    if (visibleBounds && insetWithin(visibleBounds, box) >= (matrix && minTexelSize > 0 ? overhang(matrix) : 0))
      continue;
    visibleBounds = texture.isMesh
      ? addMeshVisibleBounds(visibleBounds, draw, texture)
      : union([visibleBounds, triangleVisibleBounds(draw, texture, 0)]);
  }
  return visibleBounds && { visibleBounds, geometryBounds, minTexelSize };
}
