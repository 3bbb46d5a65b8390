import { IDENTITY, invert, type Matrix, multiply } from '../rig/geometry.js';

/** The affine map from the unit triangle (0, 0), (1, 0), (0, 1) to one triangle of a mesh. */
export function triangleMatrix(points: ArrayLike<number>, triangles: ArrayLike<number>, triangle: number): Matrix {
  const first = 2 * triangles[3 * triangle];
  const second = 2 * triangles[3 * triangle + 1];
  const third = 2 * triangles[3 * triangle + 2];
  const x = points[first];
  const y = points[first + 1];
  return { a: points[second] - x, b: points[second + 1] - y, c: points[third] - x, d: points[third + 1] - y, x, y };
}

/** The affine map from texels to rig space, taken from the first triangle. `texCoords` are in texels. */
export function texelMatrix(
  texCoords: ArrayLike<number>,
  points: ArrayLike<number>,
  triangles: ArrayLike<number>,
): Matrix {
  return multiply(triangleMatrix(points, triangles, 0), invert(triangleMatrix(texCoords, triangles, 0)) ?? IDENTITY);
}

/** Whether a matrix keeps rectangles axis-aligned, to within 1e-6. Quarter turns and mirroring do. */
export function isAxisAligned({ a, b, c, d }: Matrix): boolean {
  return Math.min(Math.abs(b) + Math.abs(c), Math.abs(a) + Math.abs(d)) < 1e-6;
}
