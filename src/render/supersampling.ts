import type { Draw } from '../pose/draw-list.js';
import { applyAll, clamp, type Rect } from '../rig/geometry.js';
import { areaOf, boundsOf, totalArea, union } from '../rig/rects.js';
import { storedMatrix } from './crop.js';
import { QUAD } from './texture.js';
import { isAxisAligned, texelMatrix } from './triangle-matrix.js';
import type { View } from './view.js';

// A mip level filters one part correctly. Where the edges of two parts share a pixel, only more samples can tell how
// they overlap. The smaller a rig is on screen, the more of its pixels are of that kind.

/** In samples. A small rig gets the highest factor that keeps its side within this, which costs next to nothing. */
const CHEAP_SIDE = 200;
/**
 * In pixels. Only a rig with a shorter side is supersampled. At half scale or less it gets a factor of at least 2,
 * which takes no more samples than scale 1 does.
 */
const SMALL_SIDE = 180;
const MAX_FACTOR = 4;
/** Caps the factor for a small rig in a large viewport. */
const MAX_CANVAS_PIXELS = 2 ** 21;
/** In rig units. Allows for the rounding of coordinates by editors. */
const TOLERANCE = 1e-3;

/**
 * The art's size as one length in rig units: the side of a square with the same ratio of area to perimeter as its
 * bounds. For scattered parts it is less: at most the side of a square with the area of all their boxes.
 */
function effectiveSide(draws: Draw[]): number {
  const boxes = draws.map((draw) => (draw.kind === 'vector' ? draw.art.page : boundsOf(draw.points)));
  const all = union(boxes);
  const area = totalArea(boxes.filter((box) => box !== undefined));
  return all ? Math.min((2 * areaOf(all)) / (all.width + all.height), Math.sqrt(area)) || 0 : 0;
}

/**
 * Whether a draw's texels can line up with pixels: it is axis-aligned, undeformed and not scaled down.
 * Vector art has no texels, so it always passes.
 */
function isOnPixelGrid(draw: Draw): boolean {
  if (draw.kind === 'vector') return true;
  const { points, mesh: { uvs, triangles } = QUAD } = draw;
  const texCoords = applyAll(storedMatrix(draw.region), uvs);
  const matrix = texelMatrix(texCoords, points, triangles);
  const { a, b, c, d } = matrix;
  const isUnshrunk = Math.min(Math.abs(a + b), Math.abs(c + d)) > 1 - TOLERANCE;
  return (
    isAxisAligned(matrix) &&
    isUnshrunk &&
    applyAll(matrix, texCoords).every((coordinate, at) => Math.abs(coordinate - points[at]) < TOLERANCE)
  );
}

/**
 * Chooses the supersampling factor. It goes by the rest pose where it can, so that the factor stays the same from frame
 * to frame.
 */
export class Supersampling {
  private readonly restSide: number;
  private readonly restsOnPixelGrid: boolean;

  constructor(rest: Draw[]) {
    this.restSide = effectiveSide(rest);
    this.restsOnPixelGrid = rest.every(isOnPixelGrid);
  }

  /** Whether a frame gets more than one sample a pixel even at scale 1. */
  appliesAtFullSize(draws: Draw[]): boolean {
    return this.idealFactor(draws, 1) >= 2;
  }

  /** Samples along each side of a pixel, for a frame that is drawn in `box`. */
  factor(draws: Draw[], { supersample, filter, scale }: View, box: Rect): number {
    if (supersample !== undefined) return supersample;
    if (filter === 'nearest') return 1;
    const affordable = Math.sqrt(MAX_CANVAS_PIXELS / areaOf(box));
    return clamp(Math.floor(Math.min(this.idealFactor(draws, scale), affordable)), 1, MAX_FACTOR);
  }

  private idealFactor(draws: Draw[], scale: number): number {
    const poseSide = effectiveSide(draws);
    if (poseSide === 0) return 1;
    // A clip may show far more than the rest pose does, or far less.
    const rest = this.restSide || poseSide;
    const side = scale * clamp(rest, poseSide / 2, 2 * poseSide);
    if (side >= SMALL_SIDE) return 1;
    // Art that lines up with the pixel grid stays crisp with one sample, unless the bake scales it down.
    if (scale >= 1 && this.restsOnPixelGrid && (rest <= 2 * poseSide || draws.every(isOnPixelGrid))) return 1;
    return Math.max(CHEAP_SIDE / side, scale <= 0.5 ? 2 : 1);
  }
}
