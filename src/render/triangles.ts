import { IDENTITY, invert, type Matrix, multiply } from '../rig/geometry.js';
import { type Context, setMatrix } from './canvas.js';
import { triangleMatrix } from './measure.js';

/** A mesh's vertices as x, y pairs: on the canvas, and on its pattern. */
export interface PlacedMesh {
  points: number[];
  texels: number[];
  triangles: number[];
}

/** Pixels. A map that puts a triangle's corners this near to their places serves for it too. */
const NEAR_ENOUGH = 0.1;

function spansPixelCentre(first: number, second: number, third: number): boolean {
  return Math.round(Math.min(first, second, third)) !== Math.round(Math.max(first, second, third));
}

function mapsVertex({ a, b, c, d, x, y }: Matrix, { points, texels }: PlacedMesh, at: number): boolean {
  const across = a * texels[at] + c * texels[at + 1] + x - points[at];
  const down = b * texels[at] + d * texels[at + 1] + y - points[at + 1];
  return Math.abs(across) + Math.abs(down) < NEAR_ENOUGH;
}

function patternMatrix({ points, texels, triangles }: PlacedMesh, at: number): Matrix {
  const onPattern = triangleMatrix(texels, triangles, at);
  // A triangle whose texture coordinates have no area takes the colour at its first corner.
  const fromPattern = invert(onPattern) ?? { a: 100, b: 0, c: 0, d: 100, x: -100 * onPattern.x, y: -100 * onPattern.y };
  return multiply(triangleMatrix(points, triangles, at), fromPattern);
}

/**
 * The paths stay in canvas space, so that two triangles agree to the bit on the side that they share.
 * Calls to the canvas cost more than small triangles' pixels, so a run of triangles that move as one is one fill.
 */
export function fillTriangles(context: Context, pattern: CanvasPattern, mesh: PlacedMesh): void {
  const { triangles } = mesh;
  // Two sides that leave a corner right on a row of pixel centres can cross through rounding, and cover a pixel twice.
  const corners = mesh.points.map((value) => (Math.floor(value * 16) + 0.5) / 16);
  let current: Matrix | undefined;
  setMatrix(context, IDENTITY);
  for (let at = 0; at < triangles.length; at += 3) {
    const first = 2 * triangles[at];
    const second = 2 * triangles[at + 1];
    const third = 2 * triangles[at + 2];
    if (!spansPixelCentre(corners[first], corners[second], corners[third])) continue;
    if (!spansPixelCentre(corners[first + 1], corners[second + 1], corners[third + 1])) continue;
    if (
      !current ||
      !mapsVertex(current, mesh, first) ||
      !mapsVertex(current, mesh, second) ||
      !mapsVertex(current, mesh, third)
    ) {
      if (current) context.fill();
      current = patternMatrix(mesh, at);
      pattern.setTransform({ a: current.a, b: current.b, c: current.c, d: current.d, e: current.x, f: current.y });
      context.fillStyle = pattern;
      context.beginPath();
    }
    context.moveTo(corners[first], corners[first + 1]);
    context.lineTo(corners[second], corners[second + 1]);
    context.lineTo(corners[third], corners[third + 1]);
  }
  if (current) context.fill();
}
