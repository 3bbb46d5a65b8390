import type { Color, TextureDraw } from '../pose/draw-list.js';
import type { Pixels } from '../support/pixels.js';

/** A change to a texture's own pixels, in whole levels so that near colours share one copy. */
export interface Tint {
  /** 255 leaves a channel as it is. */
  multiply: Color;
  add: Color;
  /** Takes away all coverage that the colour does not need, so that added light never darkens what lies behind. */
  asLight: boolean;
}

const DARK_LEVEL = 40;
const DARK_SHARE = 0.05;

/** Effects are often painted on black, which adds nothing on screen but would stay as a dark patch in a sheet. */
export function isPaintedOnBlack({ data }: Pixels): boolean {
  let dark = 0;
  let all = 0;
  for (let at = 0; at < data.length; at += 4) {
    all += data[at + 3];
    if (Math.max(data[at], data[at + 1], data[at + 2]) < DARK_LEVEL) dark += data[at + 3];
  }
  return dark > DARK_SHARE * all;
}

/** No tint where the texture can be drawn as it is. `alpha` is what remains for the canvas to apply. */
export function tintOf({ color, offset, blend }: TextureDraw, asLight: boolean): { tint?: Tint; alpha: number } {
  const levels = (values: number[]): Color => values.map((value) => Math.round(value * 255)) as Color;
  const bakesAlpha = offset !== undefined && offset[3] !== 0;
  // Light that is tinted towards black fades: it adds the same colour either way, and covers less.
  const dimming = blend === 'add' && !offset ? Math.min(1, Math.max(color[0], color[1], color[2], 1e-6)) : 1;
  const multiply = levels([...color.slice(0, 3).map((channel) => channel / dimming), bakesAlpha ? color[3] : 1]);
  const isPlain = !offset && !asLight && multiply.every((level) => level === 255);
  const tint = isPlain ? undefined : { multiply, add: levels(offset ?? [0, 0, 0, 0]), asLight };
  return { tint, alpha: bakesAlpha ? 1 : Math.min(1, color[3] * dimming) };
}

export function applyTint({ width, height, data: source }: Pixels, { multiply, add, asLight }: Tint): Pixels {
  const data = new Uint8ClampedArray(source.length);
  for (let at = 0; at < source.length; at += 4) {
    // Offsets act on the shape, not on the empty space around it.
    if (source[at + 3] === 0) continue;
    for (let channel = 0; channel < 4; channel++)
      data[at + channel] = (source[at + channel] * multiply[channel]) / 255 + add[channel];
    if (!asLight) continue;
    const brightest = Math.max(data[at], data[at + 1], data[at + 2]) / 255;
    data[at + 3] *= brightest;
    for (let channel = 0; channel < 3; channel++) data[at + channel] /= brightest;
  }
  return { width, height, data: new Uint8Array(data.buffer) };
}
