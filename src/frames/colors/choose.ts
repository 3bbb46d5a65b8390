import { areaOf, totalArea } from '../../rig/rects.js';
import { inChunks, uniqueBy } from '../../support/lists.js';
import type { Threads } from '../../threads/call-group.js';
import type { RigContext } from '../context.js';
import type { FrameSet } from '../frame-set.js';
import type * as onThread from '../on-thread.js';
import { requestOf } from '../request.js';
import type { ColorLimits } from './limits.js';
import { readPaletteImage } from './palette-image.js';
import { type Histogram, quantize } from './quantize.js';
import { ALPHA_BITS } from './space.js';

/** A clip's colour histogram is built from evenly spaced frames with about this many pixels in total. */
const SAMPLED_PIXELS = 2 ** 23;
const PIXELS_PER_CALL = 2 ** 21;

async function histogramOf(frameSets: FrameSet[], threads: Threads): Promise<Histogram> {
  const call = threads.caller<typeof onThread>();
  const histogram: Histogram = new Map();
  const calls = frameSets.flatMap(({ setup, clips, framing }) =>
    clips.flatMap((clip) => {
      const all = uniqueBy(clip.frames, ({ digest }) => digest).map((frame) => requestOf(frame, framing));
      const stride = Math.ceil(totalArea(all.flatMap(({ box }) => box ?? [])) / SAMPLED_PIXELS);
      const sampled = all.filter((_, index) => index % stride === 0);
      return inChunks(sampled, PIXELS_PER_CALL, () => areaOf(framing.cell)).map(async (frames) => {
        for (const [color, pixels] of await call('countColors', { setup, frames, framing }))
          histogram.set(color, (histogram.get(color) ?? 0) + pixels);
      });
    }),
  );
  await Promise.all(calls);
  return histogram;
}

/**
 * Chooses one palette and alpha cutoff for all of a rig's frames. `framesWith` returns the frames whose colours are
 * counted.
 */
export async function chooseColors(
  { settings, loaded }: RigContext,
  threads: Threads,
  framesWith: (colors: ColorLimits) => FrameSet[],
): Promise<ColorLimits> {
  const { colors: count, palette: image, alphaCutoff, background, limits } = settings;
  const colors = { alphaCutoff, background };
  if (image !== undefined)
    return { ...colors, palette: await readPaletteImage(image, limits, loaded.accessLog), keepsAlpha: true };
  if (count === undefined) return colors;

  const histogram = await histogramOf(framesWith(colors), threads);
  // Transparent counts as one of the colours, unless a background leaves no pixel transparent.
  const transparent = histogram.delete(0) || background === undefined ? [0] : [];
  const visible = quantize(histogram, count - transparent.length).filter((color) => color & ALPHA_BITS);
  // A faint pixel may map to the transparent entry, but a pixel that the alpha cutoff made opaque must not.
  const omitsTransparent = alphaCutoff !== undefined && visible.length > 0;
  return { ...colors, palette: Uint32Array.from(omitsTransparent ? visible : [...transparent, ...visible]) };
}
