import { createCanvas, readPixels } from '../../render/canvas.js';
import type { View } from '../../render/view.js';
import { type Pixels, wordsOf } from '../../support/pixels.js';
import type { ColorLimits } from './limits.js';
import { ALPHA_BITS, type ColorPoint, nearest, toPoint } from './space.js';

/** The nearest-colour search is slow and frames repeat their colours, so up to this many results are cached. */
const MAX_CACHED_COLORS = 2 ** 18;

function thresholdAlpha({ data }: Pixels, cutoff: number): void {
  const words = wordsOf(data);
  const minAlpha = Math.max(1, 255 * cutoff);
  for (let at = 0; at < words.length; at++) words[at] = data[4 * at + 3] >= minAlpha ? words[at] | ALPHA_BITS : 0;
}

/** Composites the pixels over CSS colours, in place. The first colour is the bottom layer. */
function compositeOverBackgrounds({ data }: Pixels, backgrounds: string[]): void {
  if (backgrounds.length === 0) return;
  const canvas = createCanvas(1, 1);
  const context = canvas.getContext('2d');
  for (const color of backgrounds) {
    context.fillStyle = color;
    context.fillRect(0, 0, 1, 1);
  }
  const behind = readPixels(canvas).data;
  for (let at = 0; at < data.length; at += 4) {
    const own = data[at + 3];
    const backgroundAlpha = (behind[3] * (255 - own)) / 255;
    if (backgroundAlpha === 0) continue;
    for (let channel = 0; channel < 3; channel++)
      data[at + channel] = Math.round(
        (data[at + channel] * own + behind[channel] * backgroundAlpha) / (own + backgroundAlpha),
      );
    data[at + 3] = Math.round(own + backgroundAlpha);
  }
}

/**
 * Applies the alpha cutoff and the palette to frames. Nothing is dithered: a pixel's result depends only on its colour,
 * so animations do not flicker.
 */
export class ColorReducer {
  private readonly points: ColorPoint[];
  private readonly nearestCache = new Map<number, number>();

  constructor(private readonly limits: ColorLimits) {
    this.points = [...(limits.palette ?? [])].map(toPoint);
  }

  /**
   * Draws a frame through `draw` and reduces its colours. A format's matte is added last, so the palette does not
   * change it.
   */
  async drawReduced(view: View, draw: (view: View) => Promise<Pixels>): Promise<Pixels> {
    const { alphaCutoff, palette, background } = this.limits;
    const own = background === undefined ? [] : [background];
    const pixels = await draw({ ...view, backgrounds: alphaCutoff === undefined ? own : [] });
    if (alphaCutoff !== undefined) {
      thresholdAlpha(pixels, alphaCutoff);
      compositeOverBackgrounds(pixels, own);
    }
    if (palette) this.mapToPalette(palette, wordsOf(pixels.data));
    compositeOverBackgrounds(pixels, view.backgrounds.slice(0, view.backgrounds.length - own.length));
    return pixels;
  }

  private mapToPalette(palette: Uint32Array, words: Uint32Array): void {
    const { nearestCache, points } = this;
    const keptBits = this.limits.keepsAlpha ? ALPHA_BITS : 0;
    for (let at = 0; at < words.length; at++) {
      const color = words[at];
      if ((color & ALPHA_BITS) === 0) continue;
      const wanted = color | keptBits;
      let mapped = nearestCache.get(wanted);
      if (mapped === undefined) {
        mapped = palette[nearest(points, toPoint(wanted))] & ~keptBits;
        if (nearestCache.size === MAX_CACHED_COLORS) nearestCache.clear();
        nearestCache.set(wanted, mapped);
      }
      words[at] = mapped | (color & keptBits);
    }
  }
}
