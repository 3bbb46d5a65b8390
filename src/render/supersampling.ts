import type { Draw } from '../pose/draw-list.js';
import { uprightSize } from '../rig/attachments.js';
import { clamp, type Rect } from '../rig/geometry.js';
import { areaOf, boundsOf, totalArea, union } from '../rig/rects.js';
import type { View } from './view.js';

// Filtering makes each part true by itself. Where the edges of two parts meet in one pixel, only more samples can tell
// how they overlap, and the smaller a rig is on screen, the more of its pixels are of that kind.

/** Pixels. A rig is supersampled as often as it stays within this side, which costs next to nothing. */
const CHEAP_SIDE = 200;
/** Pixels. Below this side, a rig at half its size or less gets 2 by 2 samples: no more than it has at scale 1. */
const SMALL_SIDE = 180;
const MOST_SAMPLES = 4;
/** For a small rig in a large viewport. */
const LARGEST_CANVAS = 2 ** 21;

/** In rig units: the side of a square with as much area to its outline as the art has. */
function sideOf(draws: Draw[]): number {
  const boxes = draws.flatMap((draw) => (draw.kind === 'vector' ? draw.art.page : (boundsOf(draw.points) ?? [])));
  const all = union(boxes);
  return all ? Math.min((2 * areaOf(all)) / (all.width + all.height), Math.sqrt(totalArea(boxes))) || 0 : 0;
}

/** Whether it is upright and of its natural size, so that its texels can fall on pixels. Vector art has none to miss. */
function isTexelForPixel(draw: Draw): boolean {
  if (draw.kind === 'vector') return true;
  if (draw.mesh) return false;
  const { points } = draw;
  const { width, height } = uprightSize(draw.region);
  const gaps = [
    Math.abs(points[2] - points[0]) - Math.abs(width),
    Math.abs(points[7] - points[1]) - Math.abs(height),
    points[3] - points[1],
    points[6] - points[0],
  ];
  return gaps.every((gap) => Math.abs(gap) < 1e-3);
}

/** Chooses the samples a pixel. It goes by the rest pose, so that they are the same in all frames and outputs. */
export class Supersampling {
  private readonly restSide: number;
  /** Such art stays crisp unless it is shrunk. */
  private readonly isPixelArt: boolean;

  constructor(rest: Draw[]) {
    this.restSide = sideOf(rest);
    this.isPixelArt = rest.every(isTexelForPixel);
  }

  /** Whether it may choose more than one sample even where nothing is shrunk. */
  get appliesAtFullSize(): boolean {
    return !this.isPixelArt && 2 * this.restSide <= CHEAP_SIDE;
  }

  /** Samples along each side of a pixel, for a frame that is drawn in `box`. */
  factor(draws: Draw[], { supersample, filter, scale }: View, box: Rect): number {
    if (supersample !== undefined) return supersample;
    if (filter === 'nearest' || draws.length === 0 || (scale >= 1 && this.isPixelArt)) return 1;
    // A clip may show far more than the rest pose does.
    const side = scale * (this.restSide > 0 ? Math.max(this.restSide, sideOf(draws) / 2) : sideOf(draws));
    const wanted = Math.max(CHEAP_SIDE / side, scale <= 0.5 && side < SMALL_SIDE ? 2 : 1);
    return clamp(Math.floor(Math.min(wanted, Math.sqrt(LARGEST_CANVAS / areaOf(box)))) || 1, 1, MOST_SAMPLES);
  }
}
