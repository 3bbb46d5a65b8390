// Draws textured spans, which are horizontal runs of pixels. Most spans are short, so they are queued, and their
// samples are read and tinted as one batch. That keeps the loops free of branches and the SIMD lanes full.

import { alphas, greenAlpha, join, redBlue, scale } from './lanes';
import { sampleTexture } from './sample';
import { BATCH_SAMPLES, pixelAddress, SAMPLE_COLORS, SAMPLE_US, SAMPLE_VS, SPANS } from './tile';
import { tintSamples } from './tint';

/** One triangle's affine map from the tile's pixels to texels. */
@unmanaged
export class TextureMapping {
  /** The texture coordinates at the centre of the tile's top-left pixel. */
  u: f64;
  v: f64;
  uPerX: f64;
  vPerX: f64;
  uPerY: f64;
  vPerY: f64;
  /** The grid of samples in each pixel, and their spacing in pixels. */
  columns: i32;
  rows: i32;
  columnSpacing: f64;
  rowSpacing: f64;
}

@unmanaged
class Span {
  target: usize;
  length: i32;
  /** The samples per pixel. The span has one run of `length` samples for each position in the sample grid. */
  runs: i32;
  /** Alpha times coverage, in 256ths. */
  strength: i32;
}

let opacity: f32 = 256;
let isAdditiveBlend = false;
let spansEnd = SPANS;
let sampleCount = 0;

/** Sets the opacity, from 0 to 1, and chooses additive or source-over blending. */
export function setBlend(alpha: f32, isAdditive: bool): void {
  opacity = 256 * alpha;
  isAdditiveBlend = isAdditive;
}

/** Averages a span's runs of samples into its first run. */
function averageRuns(colors: usize, span: Span): void {
  const runBytes = 4 * span.length;
  const reciprocal = i16x8.splat(<i16>((32768 + span.runs / 2) / span.runs));
  for (let x = 0; x < span.length; x += 4) {
    const first = colors + 4 * x;
    let redsAndBlues = i16x8.splat(0);
    let greensAndAlphas = redsAndBlues;
    for (let at = first, end = first + span.runs * runBytes; at < end; at += runBytes) {
      redsAndBlues = i16x8.add(redsAndBlues, redBlue(v128.load(at)));
      greensAndAlphas = i16x8.add(greensAndAlphas, greenAlpha(v128.load(at)));
    }
    const mean = join(i16x8.q15mulr_sat_s(redsAndBlues, reciprocal), i16x8.q15mulr_sat_s(greensAndAlphas, reciprocal));
    v128.store(first, v128.bitselect(mean, v128.load(first), firstLanes(span.length - x)));
  }
}

function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

/** The destination's term of source-over blending: `below` times one minus the alpha of `pixels`. */
function scaleByInverseAlpha(below: v128, pixels: v128): v128 {
  const rest = alphas(v128.not(pixels));
  return inline.always(scale(below, i16x8.add(rest, i16x8.shr_u(rest, 7))));
}

function blendSpan(colors: usize, span: Span): void {
  const target = span.target;
  const length = span.length;
  const strength = span.strength;
  for (let x = 0; x < length; x += 4) {
    let pixels = v128.and(v128.load(colors + 4 * x), inline.always(firstLanes(length - x)));
    if (strength < 256) pixels = inline.always(scale(pixels, i16x8.splat(<i16>strength)));
    const below = v128.load(target + 4 * x);
    v128.store(
      target + 4 * x,
      i8x16.add_sat_u(pixels, isAdditiveBlend ? below : inline.always(scaleByInverseAlpha(below, pixels))),
    );
  }
}

/** Draws the queued spans in order, and empties the queue. */
export function drawSpans(): void {
  sampleTexture(sampleCount);
  tintSamples(sampleCount);
  for (let at = SPANS, colors = SAMPLE_COLORS; at < spansEnd; at += offsetof<Span>()) {
    const span = changetype<Span>(at);
    if (span.runs > 1) averageRuns(colors, span);
    blendSpan(colors, span);
    colors += 4 * span.length * span.runs;
  }
  spansEnd = SPANS;
  sampleCount = 0;
}

/** Queues a sample for each of `length` pixels, from (x, y) to the right. */
function queueRun(mapping: TextureMapping, x: f64, y: f64, length: i32): void {
  const u = f32x4.splat(<f32>(mapping.u + mapping.uPerX * x + mapping.uPerY * y));
  const v = f32x4.splat(<f32>(mapping.v + mapping.vPerX * x + mapping.vPerY * y));
  const uPerX = f32x4.splat(<f32>mapping.uPerX);
  const vPerX = f32x4.splat(<f32>mapping.vPerX);
  let at: usize = 4 * sampleCount;
  sampleCount += length;
  const end: usize = 4 * sampleCount;
  let steps = f32x4(0, 1, 2, 3);
  do {
    v128.store(at, f32x4.add(u, f32x4.mul(uPerX, steps)), SAMPLE_US);
    v128.store(at, f32x4.add(v, f32x4.mul(vPerX, steps)), SAMPLE_VS);
    steps = f32x4.add(steps, f32x4.splat(4));
    at += 16;
  } while (at < end);
}

function queueGrid(mapping: TextureMapping, left: i32, y: i32, length: i32): void {
  for (let row = 0; row < mapping.rows; row++) {
    const offsetY = mapping.rowSpacing * (<f64>row - 0.5 * <f64>(mapping.rows - 1));
    for (let column = 0; column < mapping.columns; column++) {
      const offsetX = mapping.columnSpacing * (<f64>column - 0.5 * <f64>(mapping.columns - 1));
      queueRun(mapping, <f64>left + offsetX, <f64>y + offsetY, length);
    }
  }
}

/** Queues a span of `length` pixels, at least one, from (left, y) in the tile. `coverage` is from 0 to 1. */
export function queueSpan(mapping: TextureMapping, left: i32, y: i32, length: i32, coverage: f32): void {
  const span = changetype<Span>(spansEnd);
  spansEnd += offsetof<Span>();
  span.target = pixelAddress(left, y);
  span.length = length;
  span.runs = mapping.columns * mapping.rows;
  span.strength = <i32>(opacity * coverage + 0.5);
  if (span.runs > 1) queueGrid(mapping, left, y, length);
  else inline.always(queueRun(mapping, <f64>left, <f64>y, length));
  if (sampleCount >= BATCH_SAMPLES) drawSpans();
}
