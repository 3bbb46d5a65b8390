// Finds the convex hull of a texture's visible texels, so that a pose can be bounded without being drawn.

import { apply, clamp, invert, matrixFromTriangle, type Point, pointAt } from '../rig/geometry.js';
import { convexHull } from '../rig/hull.js';
import type { Texels } from './crop.js';

/** In texels: how far bilinear filtering spreads a texel beyond its own square. */
const BILINEAR_SPREAD = 0.5;

export const UNIT_TRIANGLE = [0, 0, 1, 0, 0, 1];
export const UNIT_SQUARE = [0, 0, 1, 0, 1, 1, 0, 1];

/** The first and the last column, inclusive. */
type ColumnRange = [number, number];

/** Narrows a range of one row to its visible texels; undefined if it has none. Coordinates clamp to the edge. */
function visibleRange(
  { width, height, stride, data }: Texels,
  row: number,
  range: ColumnRange,
): ColumnRange | undefined {
  const alphas = clamp(row, 0, height - 1) * stride + 3;
  const low = clamp(range[0], 0, width - 1);
  const high = clamp(range[1], 0, width - 1);
  let first = low;
  let last = high;
  while (first <= last && data[alphas + 4 * first] === 0) first++;
  if (first > last) return undefined;
  while (data[alphas + 4 * last] === 0) last--;
  return [first === low ? range[0] : first, last === high ? range[1] : last];
}

function hullOfRows(texels: Texels, top: number, bottom: number, rangeOf: (row: number) => ColumnRange): Point[] {
  const points: Point[] = [];
  let above: ColumnRange | undefined;
  for (let row = top; row <= bottom + 1; row++) {
    const visible = row <= bottom ? visibleRange(texels, row, rangeOf(row)) : undefined;
    // A hull vertex can lie only where the outline steps: at the top of a row that reaches further than the row above,
    // or at the bottom of a row that reaches further than the row below.
    if (visible && !(above && above[0] <= visible[0]))
      points.push({ x: visible[0] - BILINEAR_SPREAD, y: row - BILINEAR_SPREAD });
    if (visible && !(above && above[1] >= visible[1]))
      points.push({ x: visible[1] + 1 + BILINEAR_SPREAD, y: row - BILINEAR_SPREAD });
    if (above && !(visible && visible[0] <= above[0]))
      points.push({ x: above[0] - BILINEAR_SPREAD, y: row + BILINEAR_SPREAD });
    if (above && !(visible && visible[1] >= above[1]))
      points.push({ x: above[1] + 1 + BILINEAR_SPREAD, y: row + BILINEAR_SPREAD });
    above = visible;
  }
  return convexHull(points);
}

/** The columns that a triangle's filtered samples can read in one row. */
function columnsOf(corners: Point[], row: number): ColumnRange {
  const top = row - BILINEAR_SPREAD;
  const bottom = row + 1 + BILINEAR_SPREAD;
  let left = Infinity;
  let right = -Infinity;
  for (let side = 0; side < 3; side++) {
    const from = corners[side];
    const to = corners[(side + 1) % 3];
    if (Math.max(from.y, to.y) < top || Math.min(from.y, to.y) > bottom) continue;
    const rise = to.y - from.y;
    const first = rise === 0 ? from.x : from.x + (to.x - from.x) * clamp((top - from.y) / rise, 0, 1);
    const second = rise === 0 ? to.x : from.x + (to.x - from.x) * clamp((bottom - from.y) / rise, 0, 1);
    left = Math.min(left, first, second);
    right = Math.max(right, first, second);
  }
  return [Math.floor(left - BILINEAR_SPREAD), Math.floor(right + BILINEAR_SPREAD)];
}

/**
 * The hull of the visible texels under a triangle, in texels.
 * Undefined if all three corners are visible, or if the triangle is too tall to be worth scanning.
 */
function triangleHull(texels: Texels, corners: Point[]): Point[] | undefined {
  const ys = corners.map(({ y }) => y);
  const [top, bottom] = [Math.floor(Math.min(...ys) - BILINEAR_SPREAD), Math.floor(Math.max(...ys) + BILINEAR_SPREAD)];
  const isVisible = ({ x, y }: Point): boolean =>
    visibleRange(texels, Math.floor(y), [Math.floor(x), Math.floor(x)]) !== undefined;
  if (corners.every(isVisible) || !(bottom - top <= 4 * texels.height)) return undefined;
  return hullOfRows(texels, top, bottom, (row) => columnsOf(corners, row));
}

/** The mean alpha of the texels along the four edges, from 0 to 1. */
export function edgeCoverage({ width, height, stride, data }: Texels): number {
  let sum = 0;
  for (let x = 0; x < width; x++) sum += data[4 * x + 3] + data[(height - 1) * stride + 4 * x + 3];
  for (let y = 0; y < height; y++) sum += data[y * stride + 3] + data[y * stride + 4 * width - 1];
  return sum / (255 * 2 * (width + height));
}

interface TexturedTriangles {
  texels: Texels;
  texCoords: Float64Array;
  triangles: Int32Array;
  isMesh: boolean;
}

/**
 * A convex polygon around the visible texels of one triangle of a mesh, or of a whole picture; empty if none shows.
 * Its vertices are pairs of barycentric coordinates, which `triangleMatrix` takes to any pose of that triangle.
 */
export function visibleHull({ texels, texCoords, triangles, isMesh }: TexturedTriangles, triangle: number): number[] {
  const corners = [0, 1, 2].map((corner) => pointAt(texCoords, triangles[3 * triangle + corner]));
  const hull = isMesh
    ? triangleHull(texels, corners)
    : hullOfRows(texels, 0, texels.height - 1, () => [0, texels.width - 1]);
  if (hull?.length === 0) return [];
  const toBarycentric = invert(matrixFromTriangle(corners[0], corners[1], corners[2]));
  if (!hull || !toBarycentric) return UNIT_TRIANGLE;
  return hull.flatMap((point) => {
    const { x, y } = apply(toBarycentric, point.x, point.y);
    return [x, y];
  });
}
