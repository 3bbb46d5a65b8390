// Fits one Bézier key into the corridors, by least squares.
import { evaluateCurve } from '../../pose/curves.js';
import { clamp, round } from '../../rig/geometry.js';
import type { Handles } from '../../rig/solved-ik.js';
import type { CurveSpan, CurveSpans } from './curve-spans.js';
import { exactAtKey, type FitProblem, type FittedKey, NOISE, roundWithin } from './fit-line.js';

/** Least squares is repeated with more weight on the worst samples, which nears the smallest worst error. */
const REWEIGHTINGS = 6;
/** A fit that keeps within this fraction of the corridor leaves enough room for rounding. */
const GOOD_ENOUGH = 0.85;
/** A weak pull towards a straight line, which decides the handles where too few samples do. */
const STRAIGHTNESS = 1e-7;
/** Handles that are fractions stay in this range, since DragonBones stores an easing in 16 bits with 4 decimals. */
const MAX_FRACTION = 3;
/** A corridor counts as at least this wide, in pixels, so that one of no width gets a finite weight. */
const MIN_WIDTH = 1e-4;

/** A curve to fit, from the key `start` to the sample `end`. */
interface Attempt {
  problem: FitProblem;
  span: CurveSpan;
  start: FittedKey;
  end: number;
}

/** A curve's handles and end, as offsets from its start value. */
interface Offsets {
  first: number;
  second: number;
  end: number;
  isInside: boolean;
}

/** The weighted least-squares offsets for the targets, by Cramer's rule on the normal equations. */
function leastSquares(
  { firstWeights, secondWeights, endWeights }: CurveSpan,
  targets: number[],
  weights: number[],
): Offsets {
  let ff = 0;
  let fs = 0;
  let fe = 0;
  let ss = 0;
  let se = 0;
  let ee = 0;
  let ft = 0;
  let st = 0;
  let et = 0;
  for (let at = 0; at < targets.length; at++) {
    const first = weights[at] * firstWeights[at];
    const second = weights[at] * secondWeights[at];
    const end = weights[at] * endWeights[at];
    ff += first * firstWeights[at];
    fs += first * secondWeights[at];
    fe += first * endWeights[at];
    ss += second * secondWeights[at];
    se += second * endWeights[at];
    ee += end * endWeights[at];
    ft += first * targets[at];
    st += second * targets[at];
    et += end * targets[at];
  }
  // The pull penalises (first - end / 3)² + (second - 2 · end / 3)².
  const pull = STRAIGHTNESS * ee;
  ff += pull;
  ss += pull;
  fe -= pull / 3;
  se -= (2 * pull) / 3;
  ee += (5 * pull) / 9;
  const determinant = ff * (ss * ee - se * se) + fs * (fe * se - fs * ee) + fe * (fs * se - fe * ss);
  return {
    first: ((ss * ee - se * se) * ft + (fe * se - fs * ee) * st + (fs * se - fe * ss) * et) / determinant,
    second: ((fe * se - fs * ee) * ft + (ff * ee - fe * fe) * st + (fs * fe - ff * se) * et) / determinant,
    end: ((fs * se - fe * ss) * ft + (fs * fe - ff * se) * st + (ff * ss - fs * fs) * et) / determinant,
    isInside: false,
  };
}

/** The curve that keeps nearest to the middle of one channel's corridor. */
function fitOffsets({ problem, span, start, end }: Attempt, channel: number): Offsets {
  const { low, high, sensitivity } = problem.corridors[channel];
  const { firstWeights, secondWeights, endWeights } = span;
  const middles: number[] = [];
  const radii: number[] = [];
  const weights: number[] = [];
  for (let sample = start.sample + 1; sample <= end; sample++) {
    const radius = Math.max((high[sample] - low[sample]) / 2, MIN_WIDTH / sensitivity[sample]);
    middles.push((low[sample] + high[sample]) / 2 - start.values[channel]);
    radii.push(radius);
    weights.push(1 / (radius * radius));
  }
  for (let pass = 1; ; pass++) {
    const offsets = leastSquares(span, middles, weights);
    // Errors count in radii of the corridor. No curve's worst error is below this one's weighted mean square.
    let worst = 0;
    let squares = 0;
    let shares = 0;
    for (let at = 0; at < middles.length; at++) {
      const value =
        firstWeights[at] * offsets.first + secondWeights[at] * offsets.second + endWeights[at] * offsets.end;
      const error = Math.abs(value - middles[at]) / radii[at];
      const share = weights[at] * radii[at] * radii[at];
      worst = Math.max(worst, error);
      squares += share * error * error;
      shares += share;
      weights[at] *= error + NOISE;
    }
    offsets.isInside = worst <= 1;
    if (worst < GOOD_ENOUGH || squares > shares || pass === REWEIGHTINGS) return offsets;
  }
}

/** The end value with which `start + bulge + weight · (end - start)` stays in a corridor on all samples, if any does. */
function endValue(
  attempt: Attempt,
  channel: number,
  weights: Float64Array,
  bulgeAt: (at: number) => number,
): number | undefined {
  const { problem, start, end } = attempt;
  const corridor = problem.corridors[channel];
  const from = start.values[channel];
  let low = -Infinity;
  let high = Infinity;
  for (let at = 0, sample = start.sample + 1; sample <= end; at++, sample++) {
    const fixed = from + bulgeAt(at);
    const first = (corridor.low[sample] - NOISE / 2 - fixed) / weights[at];
    const second = (corridor.high[sample] + NOISE / 2 - fixed) / weights[at];
    low = Math.max(low, Math.min(first, second));
    high = Math.min(high, Math.max(first, second));
  }
  if (!(low <= high && Number.isFinite(low + high))) return undefined;
  return roundWithin({ low: from + low, high: from + high }, exactAtKey(problem, corridor, end), corridor.decimals);
}

function withValueHandles(attempt: Attempt): FittedKey | undefined {
  const { firstWeights, secondWeights, endWeights } = attempt.span;
  const values: number[] = [];
  const handles: Handles[] = [];
  for (const [channel, { decimals }] of attempt.problem.corridors.entries()) {
    const from = attempt.start.values[channel];
    const offsets = fitOffsets(attempt, channel);
    for (let digits = decimals; offsets.isInside && values.length === channel && digits <= decimals + 1; digits++) {
      const [first, second] = [round(from + offsets.first, digits), round(from + offsets.second, digits)];
      const bulgeAt = (at: number): number => firstWeights[at] * (first - from) + secondWeights[at] * (second - from);
      const value = endValue(attempt, channel, endWeights, bulgeAt);
      if (value === undefined) continue;
      values.push(value);
      handles.push([first, second]);
    }
    if (values.length === channel) return undefined;
  }
  return { sample: attempt.end, values, isStep: false, handles };
}

/** The handles, as fractions, that suit the channel which moves the art furthest. */
function sharedHandles(attempt: Attempt): { handles: Handles; isInside: boolean } {
  const { problem, start, end } = attempt;
  const changes = problem.corridors.map(
    ({ exact, sensitivity }, at) => Math.abs(exact[end] - start.values[at]) * sensitivity[end],
  );
  const channel = Math.max(0, changes.indexOf(Math.max(...changes)));
  const offsets = fitOffsets(attempt, channel);
  const decimals = Math.max(1, Math.ceil(problem.corridors[channel].decimals + Math.log10(Math.abs(offsets.end))) || 1);
  const fraction = (offset: number): number =>
    round(clamp(offset / offsets.end || 0, -MAX_FRACTION, MAX_FRACTION), decimals);
  return { handles: [fraction(offsets.first), fraction(offsets.second)], isInside: offsets.isInside };
}

function withSharedHandles(attempt: Attempt): FittedKey | undefined {
  const { handles, isInside } = sharedHandles(attempt);
  if (!isInside) return undefined;
  const curve = attempt.span.easing(handles);
  const eased = attempt.span.times.map((time) => evaluateCurve(curve, time));
  const values = attempt.start.values.map((_, channel) => endValue(attempt, channel, eased, () => 0));
  if (!values.every((value) => value !== undefined)) return undefined;
  return { sample: attempt.end, values, isStep: false, handles: [handles] };
}

/** The key at the sample `end` to which a Bézier curve from `start` leads inside the corridors, if there is one. */
export function fitCurve(problem: FitProblem, spans: CurveSpans, start: FittedKey, end: number): FittedKey | undefined {
  for (let at = start.sample + 1; at <= end; at++) if (problem.isBlocked(start.sample, at)) return undefined;
  const attempt = { problem, span: spans.between(start.sample, end), start, end };
  return spans.layout.handles === 'values' ? withValueHandles(attempt) : withSharedHandles(attempt);
}

/** The shared handles that come nearest to the corridors, for a span in which no curve stays inside them. */
export function nearestHandles(problem: FitProblem, spans: CurveSpans, start: FittedKey, end: number): Handles {
  return sharedHandles({ problem, span: spans.between(start.sample, end), start, end }).handles;
}
