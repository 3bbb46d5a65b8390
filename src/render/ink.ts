import { apply, clamp, invert, type Point, pointAt, spanning } from '../rig/geometry.js';
import { convexHull } from '../rig/hull.js';
import type { Texels } from './cut.js';

/** Bilinear filtering spreads a texel this far beyond its own square. */
const SPREAD = 0.5;

export const WHOLE_TRIANGLE = [0, 0, 1, 0, 0, 1];
export const WHOLE_PICTURE = [0, 0, 1, 0, 1, 1, 0, 1];

/** The first and the last column. */
type Stretch = [number, number];

/** Where the ink lies in a stretch of a row. Beyond the texels, their edge repeats. */
function inkedStretch({ width, height, stride, data }: Texels, row: number, stretch: Stretch): Stretch | undefined {
  const alphas = clamp(row, 0, height - 1) * stride + 3;
  const low = clamp(stretch[0], 0, width - 1);
  const high = clamp(stretch[1], 0, width - 1);
  let first = low;
  let last = high;
  while (first <= last && data[alphas + 4 * first] === 0) first++;
  if (first > last) return undefined;
  while (data[alphas + 4 * last] === 0) last--;
  return [first === low ? stretch[0] : first, last === high ? stretch[1] : last];
}

function hullOfRows(texels: Texels, top: number, bottom: number, stretchOf: (row: number) => Stretch): Point[] {
  const points: Point[] = [];
  let above: Stretch | undefined;
  for (let row = top; row <= bottom + 1; row++) {
    const inked = row <= bottom ? inkedStretch(texels, row, stretchOf(row)) : undefined;
    // Only where the outline steps can it have a corner: at the top of a row that grows, or the bottom of one that shrinks.
    if (inked && !(above && above[0] <= inked[0])) points.push({ x: inked[0] - SPREAD, y: row - SPREAD });
    if (inked && !(above && above[1] >= inked[1])) points.push({ x: inked[1] + 1 + SPREAD, y: row - SPREAD });
    if (above && !(inked && inked[0] <= above[0])) points.push({ x: above[0] - SPREAD, y: row + SPREAD });
    if (above && !(inked && inked[1] >= above[1])) points.push({ x: above[1] + 1 + SPREAD, y: row + SPREAD });
    above = inked;
  }
  return convexHull(points);
}

/** The columns that a triangle's filtered samples can read in one row. */
function columnsOf(corners: Point[], row: number): Stretch {
  const top = row - SPREAD;
  const bottom = row + 1 + SPREAD;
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
  return [Math.floor(left - SPREAD), Math.floor(right + SPREAD)];
}

/** Undefined where the hull would be no smaller than the triangle, or too much work. */
function triangleHull(texels: Texels, corners: Point[]): Point[] | undefined {
  const ys = corners.map(({ y }) => y);
  const [top, bottom] = [Math.floor(Math.min(...ys) - SPREAD), Math.floor(Math.max(...ys) + SPREAD)];
  const isInked = ({ x, y }: Point): boolean =>
    inkedStretch(texels, Math.floor(y), [Math.floor(x), Math.floor(x)]) !== undefined;
  if (corners.every(isInked) || !(bottom - top <= 4 * texels.height)) return undefined;
  return hullOfRows(texels, top, bottom, (row) => columnsOf(corners, row));
}

/** The share of the outermost texels that is covered. */
export function edgeCoverage({ width, height, stride, data }: Texels): number {
  let sum = 0;
  for (let x = 0; x < width; x++) sum += data[4 * x + 3] + data[(height - 1) * stride + 4 * x + 3];
  for (let y = 0; y < height; y++) sum += data[y * stride + 3] + data[y * stride + 4 * width - 1];
  return sum / (255 * 2 * (width + height));
}

interface Mapped {
  texels: Texels;
  places: Float64Array;
  triangles: Int32Array;
  isMesh: boolean;
}

/** A polygon around the ink of a triangle, or of the whole picture, as pairs along the triangle's first two sides. */
export function inkHull({ texels, places, triangles, isMesh }: Mapped, triangle: number): number[] {
  const corners = [0, 1, 2].map((corner) => pointAt(places, triangles[3 * triangle + corner]));
  const hull = isMesh
    ? triangleHull(texels, corners)
    : hullOfRows(texels, 0, texels.height - 1, () => [0, texels.width - 1]);
  if (hull?.length === 0) return [];
  const toSides = invert(spanning(corners[0], corners[1], corners[2]));
  if (!hull || !toSides) return WHOLE_TRIANGLE;
  return hull.flatMap((point) => {
    const { x, y } = apply(toSides, point.x, point.y);
    return [x, y];
  });
}
