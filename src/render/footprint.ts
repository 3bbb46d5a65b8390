import { clamp } from '../rig/geometry.js';
import type { Texture } from './texture.js';

/** A pixel's footprint on a texture: the box of texels that is averaged for it. A side of 0 is not filtered. */
export interface Footprint {
  width: number;
  height: number;
}

export const UNFILTERED: Footprint = { width: 0, height: 0 };

/**
 * A part's scale is quantised to this many steps per octave: few enough for frames to share mip levels, and enough that
 * no step is visible.
 */
const STEPS_PER_OCTAVE = 8;
/** In pixels. The cap keeps a few stretched triangles from dominating a whole mesh's mean. */
const MAX_TEXEL_SIZE = 4;
/** One sample is enough for a footprint up to this many times the one that its mip level was made for. */
const FOOTPRINT_TOLERANCE = 1.3;

/** The size of a texel in pixels, along u and along v: a mean over the triangles, weighted by their drawn area. */
function meanTexelSize({ texCoords, triangles }: Texture, points: ArrayLike<number>, scale: number): [number, number] {
  let uSize = 0;
  let vSize = 0;
  let areaSum = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const first = 2 * triangles[at];
    const second = 2 * triangles[at + 1];
    const third = 2 * triangles[at + 2];
    // The two edges from the triangle's first vertex: in rig space (x, y) and in texels (u, v).
    const x1 = points[second] - points[first];
    const y1 = points[second + 1] - points[first + 1];
    const x2 = points[third] - points[first];
    const y2 = points[third + 1] - points[first + 1];
    const u1 = texCoords[second] - texCoords[first];
    const v1 = texCoords[second + 1] - texCoords[first + 1];
    const u2 = texCoords[third] - texCoords[first];
    const v2 = texCoords[third + 1] - texCoords[first + 1];
    const area = Math.abs(x1 * y2 - x2 * y1);
    const toPixels = scale / Math.abs(u1 * v2 - u2 * v1);
    // One texel's step along u and along v, as vectors in pixels.
    const uAxisX = toPixels * (x1 * v2 - x2 * v1);
    const uAxisY = toPixels * (y1 * v2 - y2 * v1);
    const vAxisX = toPixels * (x2 * u1 - x1 * u2);
    const vAxisY = toPixels * (y2 * u1 - y1 * u2);
    const uSquared = uAxisX ** 2 + uAxisY ** 2;
    const vSquared = vAxisX ** 2 + vAxisY ** 2;
    // Under shear, the filters along u and v blur partly in the same direction on screen, so each may blur less.
    const shear = 1 + (uAxisX * vAxisX + uAxisY * vAxisY) ** 2 / (uSquared * vSquared);
    if (!Number.isFinite(area * shear)) continue;
    uSize += area * Math.min(MAX_TEXEL_SIZE, Math.sqrt(shear * uSquared));
    vSize += area * Math.min(MAX_TEXEL_SIZE, Math.sqrt(shear * vSquared));
    areaSum += area;
  }
  return areaSum > 0 ? [uSize / areaSum, vSize / areaSum] : [1, 1];
}

/** From 0 at `from` to 1 at `to`, so that a filter sets in without a jump. */
function ramp(value: number, from: number, to: number): number {
  return clamp((value - from) / (to - from), 0, 1);
}

/**
 * The footprint of a pixel on a posed part, which selects its mip level.
 * `points` are the part's vertices in rig space, and `scale` is pixels per rig unit.
 */
export function footprintOf(texture: Texture, points: ArrayLike<number>, scale: number): Footprint {
  const side = (texelSize: number): number => {
    // Steps count from the view's scale, so a part at its natural size, as most are, is filtered exactly.
    const step = Math.round(STEPS_PER_OCTAVE * Math.log2(texelSize / scale));
    const span = 1 / (scale * 2 ** (step / STEPS_PER_OCTAVE));
    // Filtering fades in as a pixel spans more texels. At scale 1 or more it starts above one texel, so that unscaled
    // art stays crisp. In a scaled-down bake it starts at 0.7 texels.
    const strength = Math.max(ramp(span, 1, 1.25), ramp(span, 0.7, 0.9) * ramp(scale, 1, 0.8));
    return span * Math.sqrt(strength) || 0;
  };
  const [uSize, vSize] = meanTexelSize(texture, points, scale);
  return { width: side(uSize), height: side(vSize) };
}

export function isFiltered({ width, height }: Footprint): boolean {
  return width > 0 || height > 0;
}

/** The largest footprint, in source texels, for which one sample of the mip level made for this footprint is enough. */
export function maxSampleFootprint({ width, height }: Footprint): Footprint {
  return { width: FOOTPRINT_TOLERANCE * Math.max(1, width), height: FOOTPRINT_TOLERANCE * Math.max(1, height) };
}
