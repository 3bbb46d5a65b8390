import type { Pixels } from './pixels.js';

export function premultiply({ data }: Pixels): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha < 255)
      for (let channel = at; channel < at + 3; channel++) data[channel] = (data[channel] * alpha + 127) / 255;
  }
}

/** In pixels. Enough for an engine's bilinear filtering and its first mip levels. */
const BLEED_RADIUS = 8;

/** Gives transparent pixels the colour of their nearest visible one, so that an engine's filter finds no black there. */
export function bleed({ width, height, data }: Pixels): void {
  const colored = new Uint8Array(width * height);
  for (let pixel = 0; pixel < colored.length; pixel++) colored[pixel] = data[4 * pixel + 3];
  let reached: number[] = [];
  const spread = (from: number, to: number): void => {
    if (to < 0 || to >= colored.length || colored[to] !== 0) return;
    colored[to] = 1;
    for (let channel = 0; channel < 3; channel++) data[4 * to + channel] = data[4 * from + channel];
    reached.push(to);
  };
  const spreadAround = (pixel: number): void => {
    if (pixel % width > 0) spread(pixel, pixel - 1);
    if (pixel % width < width - 1) spread(pixel, pixel + 1);
    spread(pixel, pixel - width);
    spread(pixel, pixel + width);
  };
  for (let pixel = 0; pixel < colored.length; pixel++) if (data[4 * pixel + 3] > 0) spreadAround(pixel);
  for (let ring = 1; ring < BLEED_RADIUS; ring++) {
    const front = reached;
    reached = [];
    front.forEach(spreadAround);
  }
}
