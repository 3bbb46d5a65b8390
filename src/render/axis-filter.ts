/** How a level is made from a texture, along one axis. */
export interface AxisFilter {
  sourceLength: number;
  length: number;
  /** Source texels from one of the level's to the next. */
  step: number;
  /** The level's texels before the one that lies on the source's first. */
  margin: number;
  /** The weights of the source texels around each of the level's; an odd number of them. */
  taps: number[];
}

/** Each texel weighs as much as a box of this width covers of it. That wipes out any pattern that fits the box. */
function boxFilter(width: number): number[] {
  const inner = 2 * Math.max(0, Math.ceil((width - 3) / 2)) + 1;
  const end = (width - inner) / 2;
  return [end, ...new Array<number>(inner).fill(1), end];
}

/** The width at which the taps of `boxOfWidth` have this variance. */
function widthWithVariance(variance: number): number {
  // A whole box of radius r has the variance r(r + 1)/3.
  const radius = Math.max(1, Math.ceil(Math.sqrt(3 * variance + 0.25) - 0.5));
  const inner = 2 * radius - 1;
  return inner + (inner * (variance - (radius * (radius - 1)) / 3)) / (radius ** 2 - variance);
}

function convolve(first: number[], second: number[]): number[] {
  const taps = new Array<number>(first.length + second.length - 1).fill(0);
  for (let at = 0; at < first.length; at++)
    for (let other = 0; other < second.length; other++) taps[at + other] += first[at] * second[other];
  return taps;
}

/** Followed by bilinear sampling, these blur about as much as a box of `span` texels. */
function tapsFor(span: number, step: number): number[] {
  const variance = span ** 2 / 12;
  // A box within one texel would do nothing.
  if (step === 1) return boxFilter(Math.max(span, widthWithVariance(variance)));
  // A box as long as the step keeps a pattern of that period from turning into a wrong flat colour.
  const stepVariance = (step ** 2 + (step % 2 ? -1 : 2)) / 12;
  const bilinearVariance = (step ** 2 - 1) / 6;
  return convolve(boxFilter(step), boxFilter(widthWithVariance(variance - stepVariance - bilinearVariance)));
}

/** The level keeps at least `texelsAPixel`, since sampling a coarser one blurs unevenly. */
export function axisFilter(sourceLength: number, footprint: number, texelsPerPixel: number): AxisFilter {
  if (footprint === 0) return { sourceLength, length: sourceLength, step: 1, margin: 0, taps: [1] };
  const span = Math.min(footprint, 4 * sourceLength);
  const step = Math.max(1, Math.floor(span / texelsPerPixel));
  const taps = tapsFor(span, step);
  // A pixel on the rim may have its centre outside, and is sampled there.
  const margin = Math.ceil((taps.length - 1) / 2 / step);
  return { sourceLength, length: Math.ceil((sourceLength - 1) / step) + 1 + 2 * margin, step, margin, taps };
}
