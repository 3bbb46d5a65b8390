import type { Pixels } from '../support/pixels.js';

/** Averages each square of `factor` by `factor` pixels. Colours count by their alpha, so edges get no dark fringe. */
export function downsample(source: Pixels, factor: number): Pixels {
  const [width, height] = [source.width / factor, source.height / factor];
  const data = new Uint8ClampedArray(4 * width * height);
  const sums = new Uint32Array(4 * width);
  for (let y = 0; y < height; y++) {
    sums.fill(0);
    for (let pixel = y * factor * source.width; pixel < (y + 1) * factor * source.width; pixel++) {
      const alpha = source.data[4 * pixel + 3];
      const sum = 4 * Math.floor((pixel % source.width) / factor);
      for (let channel = 0; channel < 3; channel++) sums[sum + channel] += source.data[4 * pixel + channel] * alpha;
      sums[sum + 3] += alpha;
    }
    for (let sum = 0, at = 4 * y * width; sum < sums.length; sum += 4, at += 4) {
      data[at + 3] = sums[sum + 3] / (factor * factor);
      if (data[at + 3] > 0)
        for (let channel = 0; channel < 3; channel++) data[at + channel] = sums[sum + channel] / sums[sum + 3];
    }
  }
  return { width, height, data: new Uint8Array(data.buffer) };
}
