/** The filter that downsamples a texture to a mip level, along one axis. */
export interface AxisFilter {
  /** The lengths of the texture and of the mip level, each in its own texels. */
  sourceLength: number;
  length: number;
  /** The distance between neighbouring texels of the mip level, in source texels. */
  step: number;
  /** The mip level's extra texels at each end, which lie outside the source. */
  margin: number;
  /** The weights of the source texels around a mip texel's centre. Their number is odd. */
  taps: number[];
}

/**
 * The taps of a box filter `width` texels wide. The two end taps take the fractional part of the width.
 * A box filter removes any pattern whose period divides its width.
 */
function boxFilter(width: number): number[] {
  const inner = 2 * Math.max(0, Math.ceil((width - 3) / 2)) + 1;
  const end = (width - inner) / 2;
  return [end, ...new Array<number>(inner).fill(1), end];
}

/** The width of the `boxFilter` whose taps have this variance. */
function widthWithVariance(variance: number): number {
  // A box of 2r + 1 equal taps has the variance r(r + 1)/3.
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

/** Taps that, together with bilinear sampling of the mip level, blur about as much as a box of `span` texels. */
function tapsFor(span: number, step: number): number[] {
  const variance = span ** 2 / 12;
  // A box no wider than one texel would not blur at all, so the box is widened to reach the variance.
  if (step === 1) return boxFilter(Math.max(span, widthWithVariance(variance)));
  // A box as wide as the step keeps a pattern of that period from aliasing to a wrong flat colour.
  // A second box adds the variance that the first box and bilinear sampling leave missing.
  const stepVariance = (step ** 2 + (step % 2 ? -1 : 2)) / 12;
  const bilinearVariance = (step ** 2 - 1) / 6;
  return convolve(boxFilter(step), boxFilter(widthWithVariance(variance - stepVariance - bilinearVariance)));
}

/**
 * `footprint` is the source texels that one pixel spans, or 0 for no filtering.
 * Downsampling leaves at least `texelsPerPixel`, since bilinear sampling of a coarser mip level blurs unevenly.
 */
export function axisFilter(sourceLength: number, footprint: number, texelsPerPixel: number): AxisFilter {
  if (footprint === 0) return { sourceLength, length: sourceLength, step: 1, margin: 0, taps: [1] };
  const span = Math.min(footprint, 4 * sourceLength);
  const step = Math.max(1, Math.floor(span / texelsPerPixel));
  const taps = tapsFor(span, step);
  // A pixel on a part's edge may have its centre outside the texture, so the mip level needs texels there too.
  const margin = Math.ceil((taps.length - 1) / 2 / step);
  return { sourceLength, length: Math.ceil((sourceLength - 1) / step) + 1 + 2 * margin, step, margin, taps };
}
