import type { Texture } from './texture.js';

/** How many texels one pixel spans, along the texture's x and y; 1 where it is not shrunk. */
export interface Footprint {
  across: number;
  down: number;
}

export const ONE_TEXEL: Footprint = { across: 1, down: 1 };

/** A part's own scale is rounded to so many steps an octave: few enough to share levels, too many to see a step. */
const STEPS_AN_OCTAVE = 8;
/** So that a few stretched triangles do not decide for a whole mesh. */
const LARGEST_TEXEL = 4;

/** The size of a texel's sides in pixels, as a mean over the pixels that the triangles cover. */
function meanTexelSize({ places, triangles }: Texture, points: ArrayLike<number>, scale: number): [number, number] {
  let across = 0;
  let down = 0;
  let total = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const first = 2 * triangles[at];
    const second = 2 * triangles[at + 1];
    const third = 2 * triangles[at + 2];
    // The triangle's first two sides: in rig space, and on the texels.
    const x1 = points[second] - points[first];
    const y1 = points[second + 1] - points[first + 1];
    const x2 = points[third] - points[first];
    const y2 = points[third + 1] - points[first + 1];
    const u1 = places[second] - places[first];
    const v1 = places[second + 1] - places[first + 1];
    const u2 = places[third] - places[first];
    const v2 = places[third + 1] - places[first + 1];
    const area = Math.abs(x1 * y2 - x2 * y1);
    const toPixels = scale / Math.abs(u1 * v2 - u2 * v1);
    if (!Number.isFinite(area * toPixels)) continue;
    across += area * Math.min(LARGEST_TEXEL, toPixels * Math.sqrt((x1 * v2 - x2 * v1) ** 2 + (y1 * v2 - y2 * v1) ** 2));
    down += area * Math.min(LARGEST_TEXEL, toPixels * Math.sqrt((x2 * u1 - x1 * u2) ** 2 + (y2 * u1 - y1 * u2) ** 2));
    total += area;
  }
  return total > 0 ? [across / total, down / total] : [1, 1];
}

/** How far a part is really shrunk. `points` are in rig space, and `scale` takes them to pixels. */
export function footprintOf(texture: Texture, points: ArrayLike<number>, scale: number): Footprint {
  const span = (texelSize: number): number => {
    // Steps count from the view's scale, so a part at its natural size, as most are, is filtered exactly.
    const step = Math.round(STEPS_AN_OCTAVE * Math.log2(texelSize / scale));
    return Math.max(1, 1 / (scale * 2 ** (step / STEPS_AN_OCTAVE)));
  };
  const [across, down] = meanTexelSize(texture, points, scale);
  return { across: span(across), down: span(down) };
}
