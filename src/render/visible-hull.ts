import { apply, clamp, invert, type Point, pointAt, spanning } from '../rig/geometry.js';
import { convexHull } from '../rig/hull.js';
import type { Texels } from './crop.js';

/** Bilinear filtering spreads a texel this far beyond its own square. */
const BILINEAR_SPREAD = 0.5;

export const UNIT_TRIANGLE = [0, 0, 1, 0, 0, 1];
export const UNIT_SQUARE = [0, 0, 1, 0, 1, 1, 0, 1];

/** The first and the last column. */
type ColumnRange = [number, number];

/** Where the ink lies in a stretch of a row. Beyond the texels, their edge repeats. */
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
    // Only where the outline steps can it have a corner: at the top of a row that grows, or the bottom of one that shrinks.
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

/** Undefined where the hull would be no smaller than the triangle, or too much work. */
function triangleHull(texels: Texels, corners: Point[]): Point[] | undefined {
  const ys = corners.map(({ y }) => y);
  const [top, bottom] = [Math.floor(Math.min(...ys) - BILINEAR_SPREAD), Math.floor(Math.max(...ys) + BILINEAR_SPREAD)];
  const isVisible = ({ x, y }: Point): boolean =>
    visibleRange(texels, Math.floor(y), [Math.floor(x), Math.floor(x)]) !== undefined;
  if (corners.every(isVisible) || !(bottom - top <= 4 * texels.height)) return undefined;
  return hullOfRows(texels, top, bottom, (row) => columnsOf(corners, row));
}

/** The share of the outermost texels that is covered. */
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

/** A polygon around the ink of a triangle, or of the whole picture, as pairs along the triangle's first two sides. */
export function visibleHull({ texels, texCoords, triangles, isMesh }: TexturedTriangles, triangle: number): number[] {
  const corners = [0, 1, 2].map((corner) => pointAt(texCoords, triangles[3 * triangle + corner]));
  const hull = isMesh
    ? triangleHull(texels, corners)
    : hullOfRows(texels, 0, texels.height - 1, () => [0, texels.width - 1]);
  if (hull?.length === 0) return [];
  const toBarycentric = invert(spanning(corners[0], corners[1], corners[2]));
  if (!hull || !toBarycentric) return UNIT_TRIANGLE;
  return hull.flatMap((point) => {
    const { x, y } = apply(toBarycentric, point.x, point.y);
    return [x, y];
  });
}
