import { apply, clamp, invert, type Point, pointAt, spanning } from '../rig/geometry.js';
import type { Pixels } from '../support/pixels.js';

/** Bilinear filtering spreads a texel this far beyond its own square. */
const SPREAD = 0.5;

/** The corners of the convex hull of points that come in order of y. */
function convexHull(points: Point[]): Point[] {
  const side = (sign: number): Point[] => {
    const chain: Point[] = [];
    for (const point of points) {
      while (chain.length > 1) {
        const [first, second] = [chain[chain.length - 2], chain[chain.length - 1]];
        const turn = (second.x - first.x) * (point.y - first.y) - (second.y - first.y) * (point.x - first.x);
        if (turn * sign > 0) break;
        chain.pop();
      }
      chain.push(point);
    }
    return chain;
  };
  points.sort((first, second) => first.y - second.y || first.x - second.x);
  return side(1).concat(side(-1));
}

/** The first and last texel with ink in a stretch of a row. Beyond the picture, its edge repeats. */
function inkedStretch(
  { width, height, data }: Pixels,
  row: number,
  from: number,
  to: number,
): [number, number] | undefined {
  const alphas = 4 * clamp(row, 0, height - 1) * width + 3;
  const [low, high] = [clamp(from, 0, width - 1), clamp(to, 0, width - 1)];
  let first = low;
  let last = high;
  while (first <= last && data[alphas + 4 * first] === 0) first++;
  if (first > last) return undefined;
  while (data[alphas + 4 * last] === 0) last--;
  return [first === low ? from : first, last === high ? to : last];
}

function hullOfRows(
  pixels: Pixels,
  top: number,
  bottom: number,
  stretchOf: (row: number) => [number, number],
): Point[] {
  const points: Point[] = [];
  let above: [number, number] | undefined;
  for (let row = top; row <= bottom + 1; row++) {
    const inked = row <= bottom ? inkedStretch(pixels, row, ...stretchOf(row)) : undefined;
    // Only where the outline steps can it have a corner: at the top of a row that grows, or the bottom of one that shrinks.
    if (inked && !(above && above[0] <= inked[0])) points.push({ x: inked[0] - SPREAD, y: row - SPREAD });
    if (inked && !(above && above[1] >= inked[1])) points.push({ x: inked[1] + 1 + SPREAD, y: row - SPREAD });
    if (above && !(inked && inked[0] <= above[0])) points.push({ x: above[0] - SPREAD, y: row + SPREAD });
    if (above && !(inked && inked[1] >= above[1])) points.push({ x: above[1] + 1 + SPREAD, y: row + SPREAD });
    above = inked;
  }
  return convexHull(points);
}

/** Points around a picture's ink, as pairs from 0 to 1 across it. */
export function pictureHull(pixels: Pixels): number[] {
  const { width, height } = pixels;
  return hullOfRows(pixels, 0, height - 1, () => [0, width - 1]).flatMap(({ x, y }) => [x / width, y / height]);
}

/** The share of the picture's outermost texels that is covered. */
export function edgeCoverage({ width, height, data }: Pixels): number {
  let sum = 0;
  for (let x = 0; x < width; x++) sum += data[4 * x + 3] + data[4 * ((height - 1) * width + x) + 3];
  for (let y = 0; y < height; y++) sum += data[4 * y * width + 3] + data[4 * (y + 1) * width - 1];
  return sum / (255 * 2 * (width + height));
}

/** The columns that a triangle's filtered samples can read in one row. */
function columnsOf(corners: Point[], row: number): [number, number] {
  const xs = corners.flatMap((from, index) => {
    const to = corners[(index + 1) % 3];
    const [top, bottom] = [row - SPREAD, row + 1 + SPREAD];
    if (Math.max(from.y, to.y) < top || Math.min(from.y, to.y) > bottom) return [];
    if (from.y === to.y) return [from.x, to.x];
    return [top, bottom].map((y) => from.x + (to.x - from.x) * clamp((y - from.y) / (to.y - from.y), 0, 1));
  });
  return [Math.floor(Math.min(...xs) - SPREAD), Math.floor(Math.max(...xs) + SPREAD)];
}

export const WHOLE_TRIANGLE = [0, 0, 1, 0, 0, 1];

/** For each triangle, points around its ink, as pairs along its first two sides. */
export function meshHulls(pixels: Pixels, uvs: number[], triangles: number[]): number[][] {
  const { width, height } = pixels;
  return Array.from({ length: triangles.length / 3 }, (_, triangle) => {
    const corners = triangles.slice(3 * triangle, 3 * triangle + 3).map((vertex) => {
      const { x, y } = pointAt(uvs, vertex);
      return { x: x * width, y: y * height };
    });
    const ys = corners.map(({ y }) => y);
    const [top, bottom] = [Math.floor(Math.min(...ys) - SPREAD), Math.floor(Math.max(...ys) + SPREAD)];
    const inked = corners.filter(({ x, y }) => inkedStretch(pixels, Math.floor(y), Math.floor(x), Math.floor(x)));
    const toSides = invert(spanning(corners[0], corners[1], corners[2]));
    if (inked.length === 3 || bottom - top > 4 * height) return WHOLE_TRIANGLE;
    if (!toSides) return inked.length > 0 ? WHOLE_TRIANGLE : [];
    return hullOfRows(pixels, top, bottom, (row) => columnsOf(corners, row)).flatMap((point) => {
      const { x, y } = apply(toSides, point.x, point.y);
      return [x, y];
    });
  });
}
