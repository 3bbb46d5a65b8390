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

/** For shapes with smoothed edges, which colour every pixel that they touch. */
export function solidExtent(geometryBounds: Rect | undefined): Extent | undefined {
  return geometryBounds && { visibleBounds: geometryBounds, geometryBounds, minTexelSize: 0 };
}

/** The least width of a texel, by its matrix. */
function texelSize({ a, b, c, d }: Matrix): number {
  return Math.abs(a * d - b * c) / Math.sqrt(Math.max(a * a + b * b, c * c + d * d)) || 0;
}

/** The most by which a picture's ink passes its box: the rest of a texel that it cuts, and the half that filtering adds. */
function overhang({ a, b, c, d }: Matrix): number {
  return 1.5 * (Math.abs(a) + Math.abs(b) + Math.abs(c) + Math.abs(d));
}

/** The box around the ink of one triangle, or of a whole picture. */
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

/** Widens `ink` by a mesh's. Triangles that lie within it already are not looked at. */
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

/** How far a box lies inside another, at its nearest side. */
function insetWithin(outer: Rect, { x, y, width, height }: Rect): number {
  return Math.min(x - outer.x, y - outer.y, outer.x + outer.width - x - width, outer.y + outer.height - y - height);
}

/** Undefined if nothing shows. */
export function measureTextures(draws: TextureDraw[], cache: TextureCache): Extent | undefined {
  const boxes = draws.map((draw) => (draw.blend === 'erase' || isInvisible(draw) ? undefined : geometryBoundsOf(draw)));
  const geometryBounds = union(boxes);
  if (!geometryBounds) return undefined;
  const parts: { draw: TextureDraw; box: Rect; inset: number }[] = [];
  boxes.forEach((box, index) => {
    if (box) parts.push({ draw: draws[index], box, inset: insetWithin(geometryBounds, box) });
  });
  // The outermost parts go first, so that most of the others lie within the ink found so far.
  parts.sort((first, second) => first.inset - second.inset);
  let visibleBounds: Rect | undefined;
  let minTexelSize = Infinity;
  for (const { draw, box } of parts) {
    const texture = cache.texture(draw);
    // Some triangle is nearly always shrunk, so the texels of a mesh count as having no size.
    const matrix = texture.isMesh || draw.clipping ? undefined : texture.matrixTo(draw.points);
    minTexelSize = matrix ? Math.min(minTexelSize, texelSize(matrix)) : 0;
    // The overhang counts only where the whole box gets no margin.
    if (visibleBounds && insetWithin(visibleBounds, box) >= (matrix && minTexelSize > 0 ? overhang(matrix) : 0))
      continue;
    visibleBounds = texture.isMesh
      ? addMeshVisibleBounds(visibleBounds, draw, texture)
      : union([visibleBounds, triangleVisibleBounds(draw, texture, 0)]);
  }
  return visibleBounds && { visibleBounds, geometryBounds, minTexelSize };
}
