import type { TextureDraw } from '../pose/draw-list.js';
import { copyTexels, type Texels } from './crop.js';

/** What happens to a draw's texels before they are blended. */
export interface Tint {
  /** For red, green and blue in straight colour: three factors, then three offsets. Absent if nothing changes. */
  colors?: number[];
  /**
   * Lowers alpha to the brightest premultiplied channel, so that an additive part never darkens what lies behind it.
   */
  alphaFromLight: boolean;
  alpha: number;
}

const DARK_THRESHOLD = 40 / 255;
const DARK_SHARE = 0.05;
const NO_CHANGE = [1, 1, 1, 0, 0, 0];

/**
 * Whether a texture has a noticeable share of near-black texels. Additive effects are often painted on black, which
 * adds nothing in the editor but would leave a dark patch in a transparent frame.
 */
export function isPaintedOnBlack({ width, height, stride, data }: Texels): boolean {
  let dark = 0;
  let all = 0;
  for (let row = 0; row < height; row++) {
    for (let at = row * stride, end = at + 4 * width; at < end; at += 4) {
      const alpha = data[at + 3];
      all += alpha;
      if (Math.max(data[at], data[at + 1], data[at + 2]) < DARK_THRESHOLD * alpha) dark += alpha;
    }
  }
  return dark > DARK_SHARE * all;
}

/**
 * If the draw has an alpha offset, the tint leaves alpha alone, and the caller must apply `offsetAlpha` to the texels.
 */
export function tintOf({ color, offset, dark, blend }: TextureDraw, alphaFromLight: boolean): Tint {
  if (!offset && !dark && color[0] === 1 && color[1] === 1 && color[2] === 1)
    return { colors: undefined, alphaFromLight, alpha: Math.min(1, color[3]) };
  // For additive blending, a dark tint is turned into a lower alpha. That adds the same colour and covers less.
  const fades = blend === 'add' && !offset && !dark;
  const dimming = fades ? Math.min(1, Math.max(color[0], color[1], color[2], 1e-6)) : 1;
  const colors = NO_CHANGE.slice();
  for (let channel = 0; channel < 3; channel++) {
    const black = dark?.[channel] ?? 0;
    colors[channel] = color[channel] / dimming - black;
    colors[3 + channel] = black + (offset?.[channel] ?? 0);
  }
  const changes = colors.some((value, at) => Math.abs(value - NO_CHANGE[at]) > 0.5 / 255);
  const alpha = offset?.[3] ? 1 : Math.min(1, color[3] * dimming);
  return { colors: changes ? colors : undefined, alphaFromLight, alpha };
}

/**
 * A copy of the texels with alpha multiplied by `factor` and then raised by `offset`, both in 255ths.
 * Fully transparent texels stay so, which keeps the offset from filling the space around the shape.
 */
export function offsetAlpha(source: Texels, factor: number, offset: number): Texels {
  const { width, height } = source;
  const data = new Uint8Array(4 * width * height);
  copyTexels(source, data, 0);
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === 0) continue;
    const change = Math.max(0, Math.min(255, (alpha * factor) / 255 + offset)) / alpha;
    for (let channel = at; channel < at + 4; channel++) data[channel] = Math.round(data[channel] * change);
  }
  return { width, height, stride: 4 * width, data };
}
