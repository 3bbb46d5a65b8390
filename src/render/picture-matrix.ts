import { type Matrix, multiply, type Size } from '../rig/geometry.js';
import { type Footprint, maxSampleFootprint } from './footprint.js';
import type { MipLevelRequest } from './texture-cache.js';
import { isAxisAligned } from './triangle-matrix.js';

/** Above this `edgeCoverage`, a picture's rectangular edge is visible. */
const HARD_EDGE_COVERAGE = 0.25;
/** In pixels. The canvas places an edge only to a quarter of a pixel, which shows on a rectangle narrower than this. */
const MIN_HARD_EDGED_SIDE = 128;
/**
 * The canvas does not antialias an axis-aligned rectangle. This skew is too small to see, and turns antialiasing on.
 */
const ANTIALIAS_SKEW = 2e-6;

/**
 * Whether one sample of the mip level covers a pixel. It does not if the picture is squeezed at an angle to its axes.
 */
function oneSampleSuffices(footprint: Footprint, { a, b, c, d }: Matrix): boolean {
  const { width, height } = maxSampleFootprint(footprint);
  const limit = (a * d - b * c) ** 2;
  return (d / width) ** 2 + (b / height) ** 2 <= limit && (c / width) ** 2 + (a / height) ** 2 <= limit;
}

function endsOnWholePixels({ a, b, c, d, x, y }: Matrix, { width, height }: Size): boolean {
  return [x, y, a * width + c * height, b * width + d * height].every(
    (coordinate) => Math.abs(coordinate - Math.round(coordinate)) < 1e-3,
  );
}

function narrowerSide({ a, b, c, d }: Matrix, { width, height }: Size): number {
  return Math.sqrt(Math.min((a * a + b * b) * width ** 2, (c * c + d * d) * height ** 2));
}

/**
 * The matrix from a picture's texels to canvas pixels, for `drawImage`.
 * Undefined if the canvas would draw the picture inaccurately, so that the rasteriser must draw it.
 */
export function pictureMatrix(
  { texture, footprint }: MipLevelRequest,
  points: ArrayLike<number>,
  toCanvas: Matrix,
  isSmooth: boolean,
): Matrix | undefined {
  const { texels } = texture;
  const matrix = multiply(toCanvas, texture.matrixTo(points));
  if (!isSmooth) return matrix;
  if (!oneSampleSuffices(footprint, matrix)) return undefined;
  if (isAxisAligned(matrix) && endsOnWholePixels(matrix, texels)) return matrix;
  if (texture.edgeCoverage > HARD_EDGE_COVERAGE && narrowerSide(matrix, texels) < MIN_HARD_EDGED_SIDE) return undefined;
  return isAxisAligned(matrix) ? { ...matrix, a: matrix.a + ANTIALIAS_SKEW, b: matrix.b + ANTIALIAS_SKEW } : matrix;
}
