import { createCanvas, readPixels } from '../../render/canvas.js';
import type { View } from '../../render/view.js';
import { type Pixels, wordsOf } from '../../support/pixels.js';
import type { ColorLimits } from './limits.js';
import { ALPHA_BITS, type ColorPoint, nearest, toPoint } from './space.js';

/** Finding the nearest colour is slow and frames repeat theirs, so up to this many answers are kept. */
const MOST_REMEMBERED = 2 ** 18;

function cutAlpha({ data }: Pixels, cutoff: number): void {
  const words = wordsOf(data);
  const least = Math.max(1, 255 * cutoff);
  for (let at = 0; at < words.length; at++) words[at] = data[4 * at + 3] >= least ? words[at] | ALPHA_BITS : 0;
}

/** Puts CSS colours under the pixels; the first is the lowest. */
function fillBehind({ data }: Pixels, backgrounds: string[]): void {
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
    const showing = (behind[3] * (255 - own)) / 255;
    if (showing === 0) continue;
    for (let channel = 0; channel < 3; channel++)
      data[at + channel] = Math.round((data[at + channel] * own + behind[channel] * showing) / (own + showing));
    data[at + 3] = Math.round(own + showing);
  }
}

/** Holds frames to their colour limits. A pixel's result depends on its colour alone, so nothing flickers. */
export class ColorReducer {
  private readonly points: ColorPoint[];
  private readonly answers = new Map<number, number>();

  constructor(private readonly limits: ColorLimits) {
    this.points = [...(limits.palette ?? [])].map(toPoint);
  }

  /** `draw` gives the frame in a view. */
  async frame(view: View, draw: (view: View) => Promise<Pixels>): Promise<Pixels> {
    const { alphaCutoff, palette, background } = this.limits;
    const own = background === undefined ? [] : [background];
    const pixels = await draw({ ...view, backgrounds: alphaCutoff === undefined ? own : [] });
    if (alphaCutoff !== undefined) {
      cutAlpha(pixels, alphaCutoff);
      fillBehind(pixels, own);
    }
    if (palette) this.mapTo(palette, wordsOf(pixels.data));
    fillBehind(pixels, view.backgrounds.slice(0, view.backgrounds.length - own.length));
    return pixels;
  }

  private mapTo(palette: Uint32Array, words: Uint32Array): void {
    const { answers, points } = this;
    const kept = this.limits.keepsAlpha ? ALPHA_BITS : 0;
    for (let at = 0; at < words.length; at++) {
      const color = words[at];
      if ((color & ALPHA_BITS) === 0) continue;
      const wanted = color | kept;
      let answer = answers.get(wanted);
      if (answer === undefined) {
        answer = palette[nearest(points, toPoint(wanted))] & ~kept;
        if (answers.size === MOST_REMEMBERED) answers.clear();
        answers.set(wanted, answer);
      }
      words[at] = answer | (color & kept);
    }
  }
}
