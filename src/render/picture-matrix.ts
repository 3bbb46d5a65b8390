import { type Matrix, multiply, type Size } from '../rig/geometry.js';
import { type Footprint, sampleReach } from './footprint.js';
import type { LevelRequest } from './texture-cache.js';
import { isUpright } from './triangle-matrix.js';

/** A picture with more ink than this on its edge shows its rectangle. */
const HARD_EDGE = 0.25;
/** Pixels. The canvas places an edge only to a quarter of a pixel, which shows on a rectangle narrower than this. */
const NARROWEST_RECTANGLE = 128;
/** The canvas does not smooth the edges of an upright rectangle, but does once it has this much of a slant. */
const SLANT = 2e-6;

/** Whether a level's filter suits a pixel. It does not where a picture is squeezed at an angle to its own sides. */
function suitsPixel(footprint: Footprint, { a, b, c, d }: Matrix): boolean {
  const { across, down } = sampleReach(footprint);
  const limit = (a * d - b * c) ** 2;
  return (d / across) ** 2 + (b / down) ** 2 <= limit && (c / across) ** 2 + (a / down) ** 2 <= limit;
}

function endsOnWholePixels({ a, b, c, d, x, y }: Matrix, { width, height }: Size): boolean {
  return [x, y, a * width + c * height, b * width + d * height].every(
    (place) => Math.abs(place - Math.round(place)) < 1e-3,
  );
}

function narrowerSide({ a, b, c, d }: Matrix, { width, height }: Size): number {
  return Math.sqrt(Math.min((a * a + b * b) * width ** 2, (c * c + d * d) * height ** 2));
}

/** The transform with which the canvas draws a picture's texels; undefined if it cannot draw them truly. */
export function pictureMatrix(
  { texture, footprint }: LevelRequest,
  points: ArrayLike<number>,
  toCanvas: Matrix,
  isSmooth: boolean,
): Matrix | undefined {
  const { texels } = texture;
  const matrix = multiply(toCanvas, texture.matrixTo(points));
  if (!isSmooth) return matrix;
  if (!suitsPixel(footprint, matrix)) return undefined;
  if (isUpright(matrix) && endsOnWholePixels(matrix, texels)) return matrix;
  if (texture.edgeCoverage > HARD_EDGE && narrowerSide(matrix, texels) < NARROWEST_RECTANGLE) return undefined;
  return isUpright(matrix) ? { ...matrix, a: matrix.a + SLANT, b: matrix.b + SLANT } : matrix;
}
