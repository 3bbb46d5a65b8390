import type { TextureDraw } from '../pose/draw-list.js';
import { determinant, type Matrix, pointAt, type Rect, spanning } from '../rig/geometry.js';
import { boundsOf, intersection, union } from '../rig/rects.js';
import { WHOLE_TRIANGLE } from './ink.js';
import type { Texture } from './textures.js';
import type { Extent } from './view.js';

/** Below this alpha, no pixel changes. */
const INVISIBLE = 0.5 / 255;

/** From 0..1 across a picture to rig space. */
export function pictureMatrix(points: number[]): Matrix {
  return spanning(pointAt(points, 0), pointAt(points, 1), pointAt(points, 3));
}

/** From the triangle (0, 0), (1, 0), (0, 1) to one of a mesh's. */
export function triangleMatrix(points: number[], triangles: number[], at: number): Matrix {
  return spanning(
    pointAt(points, triangles[at]),
    pointAt(points, triangles[at + 1]),
    pointAt(points, triangles[at + 2]),
  );
}

/** The shorter side of a texel, where `matrix` takes 0..1 across the texture to rig space. */
function texelSize({ a, b, c, d }: Matrix, { pixels }: Texture): number {
  return Math.min(Math.hypot(a, b) / pixels.width, Math.hypot(c, d) / pixels.height);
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

function holds({ x, y, width, height }: Rect, points: number[], vertex: number): boolean {
  const [across, down] = [points[2 * vertex] - x, points[2 * vertex + 1] - y];
  return across >= 0 && across <= width && down >= 0 && down <= height;
}

/** Some triangle is nearly always shrunk, so a mesh counts as having the smallest texels. */
function measureMesh(points: number[], mesh: NonNullable<TextureDraw['mesh']>, texture: Texture): Extent | undefined {
  const { triangles } = mesh;
  const hulls = texture.meshHulls(mesh);
  let ink: Rect | undefined;
  for (let at = 0; at < triangles.length; at += 3) {
    const hull = hulls[at / 3];
    if (hull.length === 0) continue;
    if (
      ink &&
      holds(ink, points, triangles[at]) &&
      holds(ink, points, triangles[at + 1]) &&
      holds(ink, points, triangles[at + 2])
    )
      continue;
    const matrix = triangleMatrix(points, triangles, at);
    const [own, corners] = [boundsOf(hull, matrix), boundsOf(WHOLE_TRIANGLE, matrix)];
    if (own && corners && determinant(matrix) !== 0) ink = union([ink, intersection(own, corners)]);
  }
  const outline = boundsOf(points);
  return ink && outline && { ink, outline, texel: 0 };
}

export function measureTexture(draw: TextureDraw, texture: Texture): Extent | undefined {
  const { points, mesh } = draw;
  if (draw.blend === 'erase' || draw.color[3] + (draw.offset?.[3] ?? 0) < INVISIBLE) return undefined;
  if (mesh) return measureMesh(points, mesh, texture);
  const matrix = pictureMatrix(points);
  const ink = boundsOf(texture.pictureHull(), matrix);
  const outline = boundsOf(points);
  return ink && outline && determinant(matrix) !== 0 ? { ink, outline, texel: texelSize(matrix, texture) } : undefined;
}
