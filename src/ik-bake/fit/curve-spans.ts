import { evaluateCurve } from '../../pose/curves.js';
import type { Curve } from '../../rig/clips.js';
import type { CurveLayout, Handles } from '../../rig/solved-ik.js';

/** The cache is emptied when it holds this many samples, which is 32 MB. */
const MAX_CACHED_SAMPLES = 1_000_000;

/**
 * The samples after one key, up to the next. With the handles' times fixed, a Bézier curve is linear in its values:
 * at each sample it adds the weighted offsets of its two handles and its end to the value at its start.
 */
export interface CurveSpan {
  easing(handles: Handles): Curve;
  /** Each sample's fraction of the span's time. */
  times: Float64Array;
  firstWeights: Float64Array;
  secondWeights: Float64Array;
  endWeights: Float64Array;
}

/** The spans of one clip. All its tracks have the same samples, and so try the same spans. */
export class CurveSpans {
  private readonly cache = new Map<number, CurveSpan>();
  private cachedSamples = 0;

  /** `rate` is in ticks a second. */
  constructor(
    readonly layout: CurveLayout,
    private readonly ticks: number[],
    private readonly keyTicks: number[],
    private readonly rate: number,
  ) {}

  /** `start` and `end` are the samples of the two keys. */
  between(start: number, end: number): CurveSpan {
    const id = start * this.ticks.length + end;
    const cached = this.cache.get(id);
    if (cached) return cached;
    this.cachedSamples += end - start;
    if (this.cachedSamples > MAX_CACHED_SAMPLES) {
      this.cache.clear();
      this.cachedSamples = end - start;
    }
    const span = this.create(start, end);
    this.cache.set(id, span);
    return span;
  }

  private create(start: number, end: number): CurveSpan {
    const [from, to] = [this.keyTicks[start], this.keyTicks[end]];
    const easing = (handles: Handles): Curve => this.layout.easing(handles, { from, to, rate: this.rate });
    const times = new Float64Array(this.ticks.slice(start + 1, end + 1)).map((tick) => (tick - from) / (to - from));
    const [flat, first, second] = [easing([0, 0]), easing([1, 0]), easing([0, 1])];
    const endWeights = times.map((time) => evaluateCurve(flat, time));
    const weightsOf = (curve: Curve): Float64Array =>
      times.map((time, at) => evaluateCurve(curve, time) - endWeights[at]);
    return { easing, times, firstWeights: weightsOf(first), secondWeights: weightsOf(second), endWeights };
  }
}
