import type { TextureDraw } from '../pose/draw-list.js';
import { applyAll, determinant, type Matrix, type Rect } from '../rig/geometry.js';
import { boundsOf, cornersOf, intersection, union } from '../rig/rects.js';
import { clippedBounds } from './clipped-bounds.js';
import { WHOLE_PICTURE, WHOLE_TRIANGLE } from './ink.js';
import type { Texture } from './texture.js';
import type { TextureCache } from './texture-cache.js';
import { triangleMatrix } from './triangle-matrix.js';
import type { Extent } from './view.js';

/** Below this alpha, no pixel changes. */
const INVISIBLE = 0.5 / 255;

export function isInvisible({ color, offset }: TextureDraw): boolean {
  return color[3] + (offset?.[3] ?? 0) < INVISIBLE;
}

export function mergeExtents(extents: (Extent | undefined)[]): Extent | undefined {
  const ink = union(extents.map((extent) => extent?.ink));
  const outline = union(extents.map((extent) => extent?.outline));
  const texel = extents.reduce((least, extent) => Math.min(least, extent?.texel ?? Infinity), Infinity);
  return ink && outline && { ink, outline, texel };
}

/** For shapes with smoothed edges, which colour every pixel that they touch. */
export function solidExtent(outline: Rect | undefined): Extent | undefined {
  return outline && { ink: outline, outline, texel: 0 };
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
function inkOf({ points, clipping }: TextureDraw, texture: Texture, triangle: number): Rect | undefined {
  const matrix = triangleMatrix(points, texture.triangles, triangle);
  if (determinant(matrix) === 0) return undefined;
  const boxOf = (polygon: number[]): Rect | undefined =>
    clipping ? clippedBounds(applyAll(matrix, polygon), clipping) : boundsOf(polygon, matrix);
  const ink = boxOf(texture.hull(triangle));
  if (!ink || !(texture.isMesh || clipping)) return ink;
  const shape = boxOf(texture.isMesh ? WHOLE_TRIANGLE : WHOLE_PICTURE);
  return shape && intersection(ink, shape);
}

function holds({ x, y, width, height }: Rect, points: ArrayLike<number>, vertex: number): boolean {
  const across = points[2 * vertex] - x;
  const down = points[2 * vertex + 1] - y;
  return across >= 0 && across <= width && down >= 0 && down <= height;
}

/** Widens `ink` by a mesh's. Triangles that lie within it already are not looked at. */
function addMeshInk(ink: Rect | undefined, draw: TextureDraw, texture: Texture): Rect | undefined {
  const { points } = draw;
  const { triangles } = texture;
  let all = ink;
  for (let at = 0; at < triangles.length; at += 3) {
    if (
      all &&
      holds(all, points, triangles[at]) &&
      holds(all, points, triangles[at + 1]) &&
      holds(all, points, triangles[at + 2])
    )
      continue;
    const own = inkOf(draw, texture, at / 3);
    if (own) all = union([all, own]);
  }
  return all;
}

function outlineOf({ points, clipping }: TextureDraw): Rect | undefined {
  const box = boundsOf(points);
  return box && clipping ? clippedBounds(cornersOf(box), clipping) : box;
}

/** How far a box lies inside another, at its nearest side. */
function depthIn(outer: Rect, { x, y, width, height }: Rect): number {
  return Math.min(x - outer.x, y - outer.y, outer.x + outer.width - x - width, outer.y + outer.height - y - height);
}

/** Undefined if nothing shows. */
export function measureTextures(draws: TextureDraw[], cache: TextureCache): Extent | undefined {
  const boxes = draws.map((draw) => (draw.blend === 'erase' || isInvisible(draw) ? undefined : outlineOf(draw)));
  const outline = union(boxes);
  if (!outline) return undefined;
  const parts: { draw: TextureDraw; box: Rect; depth: number }[] = [];
  boxes.forEach((box, index) => {
    if (box) parts.push({ draw: draws[index], box, depth: depthIn(outline, box) });
  });
  // The outermost parts go first, so that most of the others lie within the ink found so far.
  parts.sort((first, second) => first.depth - second.depth);
  let ink: Rect | undefined;
  let texel = Infinity;
  for (const { draw, box } of parts) {
    const texture = cache.texture(draw);
    // Some triangle is nearly always shrunk, so the texels of a mesh count as having no size.
    const matrix = texture.isMesh || draw.clipping ? undefined : texture.matrixTo(draw.points);
    texel = matrix ? Math.min(texel, texelSize(matrix)) : 0;
    // The overhang counts only where the whole box gets no margin.
    if (ink && depthIn(ink, box) >= (matrix && texel > 0 ? overhang(matrix) : 0)) continue;
    ink = texture.isMesh ? addMeshInk(ink, draw, texture) : union([ink, inkOf(draw, texture, 0)]);
  }
  return ink && { ink, outline, texel };
}
