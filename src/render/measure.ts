import type { TextureDraw } from '../pose/draw-list.js';
import { determinant, invert, type Matrix, multiply, pointAt, type Rect, spanning } from '../rig/geometry.js';
import { boundsOf, grow, intersection, union } from '../rig/rects.js';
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

function measureMesh(points: number[], mesh: NonNullable<TextureDraw['mesh']>, texture: Texture): Extent | undefined {
  const boxes: (Rect | undefined)[] = [];
  let texel = Infinity;
  for (const [triangle, hull] of texture.meshHulls(mesh).entries()) {
    const matrix = triangleMatrix(points, mesh.triangles, 3 * triangle);
    if (hull.length === 0 || determinant(matrix) === 0) continue;
    const ink = boundsOf(hull, matrix);
    const corners = boundsOf(WHOLE_TRIANGLE, matrix);
    const fromTexture = invert(triangleMatrix(mesh.uvs, mesh.triangles, 3 * triangle));
    if (fromTexture) texel = Math.min(texel, texelSize(multiply(matrix, fromTexture), texture));
    boxes.push(ink && corners && intersection(ink, corners));
  }
  const ink = union(boxes);
  const outline = boundsOf(points);
  return ink && outline && { ink: grow(ink, 1e-3), outline, texel };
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
