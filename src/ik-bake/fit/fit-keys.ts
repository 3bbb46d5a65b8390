// Chooses a track's keys from left to right, each span as long as its corridors allow.
import { evaluateCurve } from '../../pose/curves.js';
import { lerp } from '../../rig/geometry.js';
import type { CurveSpans } from './curve-spans.js';
import { fitCurve, nearestHandles } from './fit-curve.js';
import { type FitProblem, type FittedKey, fitLine, holdEnd, keyAt } from './fit-line.js';

export interface TrackProblem extends FitProblem {
  curves: CurveSpans | undefined;
  /** By sample: the source jumps there, and this track with it. */
  jumps: boolean[];
  /** The track needs keys up to this sample, even if its values no longer change. */
  lastRequired: number;
  /** The clip loops, and ends on the values with which it starts. */
  closesLoop: boolean;
}

export interface TrackFit {
  keys: FittedKey[];
  /** What the keys cost, in linear keys. */
  cost: number;
  /** An estimate of how much more the keys would cost without curves. */
  curveSaving: number;
  /** The pixels by which the keys leave the corridors. That happens only between two frames where no key may lie. */
  excess: number;
}

/** Makes the function that gives a channel's value at a sample between two keys, as a runtime plays it. */
export function spanPlayer(
  { ticks, keyTicks, curves }: Pick<TrackProblem, 'ticks' | 'keyTicks' | 'curves'>,
  from: FittedKey,
  to: FittedKey,
  channel: number,
): (sample: number) => number {
  const [start, end] = [from.values[channel], to.values[channel]];
  if (to.isStep) return (sample) => (sample < to.sample ? start : end);
  if (!to.handles || !curves) {
    const slope = (end - start) / (keyTicks[to.sample] - keyTicks[from.sample]);
    return (sample) => start + slope * (ticks[sample] - keyTicks[from.sample]);
  }
  const { easing, times, firstWeights, secondWeights, endWeights } = curves.between(from.sample, to.sample);
  if (curves.layout.handles === 'fractions') {
    const curve = easing(to.handles[0]);
    return (sample) => lerp(start, end, evaluateCurve(curve, times[sample - from.sample - 1]));
  }
  const [first, second] = to.handles[channel];
  return (sample) => {
    const at = sample - from.sample - 1;
    return (
      start + firstWeights[at] * (first - start) + secondWeights[at] * (second - start) + endWeights[at] * (end - start)
    );
  };
}

function excessOf(problem: TrackProblem, from: FittedKey, to: FittedKey): number {
  let excess = 0;
  for (const [channel, { low, high, sensitivity }] of problem.corridors.entries()) {
    const valueAt = spanPlayer(problem, from, to, channel);
    for (let at = from.sample + 1; at < to.sample; at++)
      excess = Math.max(excess, Math.max(low[at] - valueAt(at), valueAt(at) - high[at]) * sensitivity[at]);
  }
  return excess;
}

class KeyFitter {
  /** The straight span from each key that has been tried. */
  private readonly lines = new Map<FittedKey, FittedKey | undefined>();
  private readonly fit: TrackFit;

  constructor(private readonly problem: TrackProblem) {
    this.fit = { keys: [keyAt(problem, 0)], cost: 1, curveSaving: 0, excess: 0 };
  }

  run(): TrackFit {
    const { fit, problem } = this;
    if (problem.closesLoop) this.pinEnd(fit.keys[0]);
    for (let start = fit.keys[0]; !this.isLast(start); start = fit.keys[fit.keys.length - 1]) {
      const key = this.stepFrom(start) ?? this.curveFrom(start) ?? this.lineFrom(start) ?? this.nearestFrom(start);
      fit.keys.push(key);
      fit.cost += key.handles ? (problem.curves?.layout.cost(key.values.length) ?? 1) : 1;
    }
    return fit;
  }

  /** Makes a loop end on exactly its first values, so that it has no seam. */
  private pinEnd({ values }: FittedKey): void {
    const last = this.problem.ticks.length - 1;
    for (const [channel, { low, high }] of this.problem.corridors.entries())
      if (values[channel] >= low[last] && values[channel] <= high[last]) low[last] = high[last] = values[channel];
  }

  private holdEndOf({ sample, values }: FittedKey): number {
    return Math.min(...this.problem.corridors.map((corridor, channel) => holdEnd(corridor, sample, values[channel])));
  }

  private isLast(key: FittedKey): boolean {
    return key.sample >= this.problem.lastRequired && this.holdEndOf(key) === this.problem.ticks.length;
  }

  /** The key after a jump, if the values of `start` can be held until then. */
  private stepFrom(start: FittedKey): FittedKey | undefined {
    const { problem } = this;
    const end = this.holdEndOf(start);
    if (!problem.jumps[end] || Number.isNaN(problem.keyTicks[end])) return undefined;
    for (let at = start.sample + 1; at < end; at++) if (problem.isBlocked(start.sample, at + 1)) return undefined;
    return { ...keyAt(problem, end), isStep: true };
  }

  private lineFrom(start: FittedKey): FittedKey | undefined {
    if (!this.lines.has(start)) this.lines.set(start, fitLine(this.problem, start));
    return this.lines.get(start);
  }

  private keyableFrom(sample: number): number {
    const { keyTicks } = this.problem;
    let at = sample;
    while (Number.isNaN(keyTicks[at])) at++;
    return at;
  }

  /** The first sample that a curve must reach to be cheaper than lines. Past the end if lines finish the track first. */
  private breakEven(start: FittedKey, cost: number): number {
    let from = start;
    for (let left = cost; !this.isLast(from); left--) {
      const to = this.lineFrom(from);
      if (!to) return from.sample + 1;
      if (left < 1) return from.sample + Math.floor(left * (to.sample - from.sample)) + 1;
      from = to;
    }
    return Infinity;
  }

  /** The end of the longest curve from `start`, if that saves bytes. The search is exponential, then binary. */
  private curveFrom(start: FittedKey): FittedKey | undefined {
    const { problem } = this;
    const { curves } = problem;
    if (!curves) return undefined;
    const last = problem.ticks.length - 1;
    const reach = (sample: number): FittedKey | undefined =>
      sample <= last ? fitCurve(problem, curves, start, this.keyableFrom(sample)) : undefined;
    const cost = curves.layout.cost(start.values.length);
    const breakEven = this.breakEven(start, cost);
    let best = reach(breakEven);
    for (let failed = Infinity; best && best.sample < last && failed - best.sample > 1; ) {
      const doubled = Math.min(last, 2 * best.sample - start.sample);
      const sample = failed === Infinity ? doubled : (best.sample + failed) >> 1;
      const longer = reach(sample);
      if (longer) best = longer;
      else failed = sample;
    }
    if (best) this.fit.curveSaving += (cost * (best.sample - breakEven + 0.5)) / (breakEven - start.sample);
    return best;
  }

  /** Where keys lie on frames, nothing may follow the motion to the next frame. This takes what strays least. */
  private nearestFrom(start: FittedKey): FittedKey {
    const { problem, fit } = this;
    const line = keyAt(problem, this.keyableFrom(start.sample + 1));
    const choices: FittedKey[] = [line];
    if (problem.jumps[line.sample]) choices.push({ ...line, isStep: true });
    if (problem.curves?.layout.handles === 'fractions')
      choices.push({ ...line, handles: [nearestHandles(problem, problem.curves, start, line.sample)] });
    const excesses = choices.map((key) => excessOf(problem, start, key));
    const least = Math.min(...excesses);
    fit.excess = Math.max(fit.excess, least);
    return choices[excesses.indexOf(least)] ?? line;
  }
}

/** Fits few keys inside the problem's corridors. */
export function fitKeys(problem: TrackProblem): TrackFit {
  return new KeyFitter(problem).run();
}
