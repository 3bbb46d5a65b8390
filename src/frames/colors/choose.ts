import { outputSizes } from '../../options/output-sizes.js';
import { areaOf, totalArea } from '../../rig/rects.js';
import { inChunks, uniqueBy } from '../../support/lists.js';
import { chooseScale } from '../cell.js';
import { framingAt } from '../framing.js';
import type { MeasureContext, MeasuredArmature } from '../measured.js';
import type * as onThread from '../on-thread.js';
import { requestOf } from '../request.js';
import type { ColorLimits } from './limits.js';
import { readPaletteImage } from './palette-image.js';
import { type Histogram, quantize } from './quantize.js';
import { ALPHA_BITS } from './space.js';

/** Of a clip's frames, no more are drawn to count their colours than have this many pixels. */
const SAMPLED_PIXELS = 2 ** 23;
const PIXELS_A_CALL = 2 ** 21;

async function histogramOf(
  { settings, threads }: MeasureContext,
  armatures: MeasuredArmature[],
  colors: ColorLimits,
): Promise<Histogram> {
  const call = threads.caller<typeof onThread>();
  const histogram: Histogram = new Map();
  for (const { setup, clips, extents } of armatures) {
    for (const size of outputSizes(settings)) {
      const scale = chooseScale(extents, settings, size.scale);
      const calls = clips.flatMap((clip) => {
        const framing = framingAt({ ...clip, colors }, settings, scale, size.resolution);
        const all = uniqueBy(clip.frames, ({ digest }) => digest).map((frame) => requestOf(frame, framing));
        const stride = Math.ceil(totalArea(all.flatMap(({ box }) => box ?? [])) / SAMPLED_PIXELS);
        const sampled = all.filter((_, index) => index % stride === 0);
        return inChunks(sampled, PIXELS_A_CALL, () => areaOf(framing.cell)).map(async (frames) => {
          for (const [color, pixels] of await call('countColors', { setup, frames, framing }))
            histogram.set(color, (histogram.get(color) ?? 0) + pixels);
        });
      });
      await Promise.all(calls);
    }
  }
  return histogram;
}

/** One set of limits for all that is baked of a rig. */
export async function chooseColors(context: MeasureContext, armatures: MeasuredArmature[]): Promise<ColorLimits> {
  const { colors: count, palette: image, alphaCutoff, background, limits } = context.settings;
  const colors = { alphaCutoff, background };
  if (image !== undefined)
    return { ...colors, palette: await readPaletteImage(image, limits, context.loaded.accessLog), keepsAlpha: true };
  if (count === undefined) return colors;

  const histogram = await histogramOf(context, armatures, colors);
  // Clear counts as one of the colours, unless a background leaves no pixel clear.
  const clear = histogram.delete(0) || background === undefined ? [0] : [];
  const visible = quantize(histogram, count - clear.length).filter((color) => color & ALPHA_BITS);
  // Faint pixels may go clear, but not those that a cutoff has made solid.
  const keepsPixels = alphaCutoff !== undefined && visible.length > 0;
  return { ...colors, palette: Uint32Array.from(keepsPixels ? visible : [...clear, ...visible]) };
}
