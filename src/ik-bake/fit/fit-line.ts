import { clamp, lerp, round } from '../../rig/geometry.js';
import type { Handles } from '../../rig/solved-ik.js';
import type { Corridor } from './corridors.js';
import type { Interval } from './error-bounds.js';

/** Runtimes hold values as 32-bit floats, so more decimals than this would change nothing. */
const MAX_DECIMALS = 8;
/** A corridor of no width still admits values that miss it by this much, which is floating-point noise. */
export const NOISE = 1e-9;
/** A line may end on any of this many of the last samples that it reaches. */
const END_CHOICES = 6;

/** One track to fit. The lists are indexed by sample. */
export interface FitProblem {
  ticks: number[];
  /** The tick of a key that ends at the sample, or NaN if no key may. */
  keyTicks: number[];
  corridors: Corridor[];
  /** Whether a span from the sample `from`, which may reach the sample before `to`, must not go on to `to`. */
  isBlocked(from: number, to: number): boolean;
}

/** A key, with the way in which the previous key leads to it. */
export interface FittedKey {
  /** The last sample at or before the key. */
  sample: number;
  values: number[];
  isStep: boolean;
  handles: Handles[] | undefined;
}

/** The number within an interval that is nearest to `near` and has `decimals` decimals, or as few more as it takes. */
export function roundWithin({ low, high }: Interval, near: number, decimals: number): number {
  const wanted = clamp(near, low, high);
  for (let digits = decimals; digits < MAX_DECIMALS; digits++) {
    const scale = 10 ** digits;
    const [first, last] = [Math.ceil((low - NOISE) * scale), Math.floor((high + NOISE) * scale)];
    if (first <= last) return clamp(Math.round(wanted * scale), first, last) / scale + 0;
  }
  return round(wanted, MAX_DECIMALS);
}

/** A key at a sample, as near to the exact values as the corridors allow. */
export function keyAt({ corridors }: FitProblem, sample: number): FittedKey {
  const values = corridors.map(({ low, high, exact, decimals }) =>
    roundWithin({ low: low[sample], high: high[sample] }, exact[sample], decimals),
  );
  return { sample, values, isStep: false, handles: undefined };
}

/** A channel's exact value at the time of the key that ends at a sample. */
export function exactAtKey({ ticks, keyTicks }: FitProblem, { exact }: Corridor, sample: number): number {
  const shift = keyTicks[sample] - ticks[sample];
  return shift > 0
    ? lerp(exact[sample], exact[sample + 1], shift / (ticks[sample + 1] - ticks[sample]))
    : exact[sample];
}

/** The first sample after a key whose corridor does not hold the key's value; the sample count if there is none. */
export function holdEnd({ low, high }: Corridor, sample: number, value: number): number {
  let at = sample + 1;
  while (at < low.length && value >= low[at] - NOISE && value <= high[at] + NOISE) at++;
  return at;
}

/**
 * Narrows the slopes of the lines from a key that stay in a corridor, until none is left. Returns the last sample that
 * they reach and on which a key may end. `visit` gets each such sample, with the values that a key there may have.
 */
function followLines(
  { ticks, keyTicks, isBlocked }: FitProblem,
  { low, high }: Corridor,
  start: { sample: number; value: number },
  visit?: (sample: number, values: Interval) => void,
): number {
  const { sample, value } = start;
  let lowSlope = -Infinity;
  let highSlope = Infinity;
  let reached = sample;
  for (let at = sample + 1; at < ticks.length && !isBlocked(sample, at); at++) {
    const time = ticks[at] - keyTicks[sample];
    lowSlope = Math.max(lowSlope, (low[at] - NOISE / 2 - value) / time);
    highSlope = Math.min(highSlope, (high[at] + NOISE / 2 - value) / time);
    if (lowSlope > highSlope) break;
    const span = keyTicks[at] - keyTicks[sample];
    if (Number.isNaN(span)) continue;
    reached = at;
    visit?.(at, { low: value + lowSlope * span, high: value + highSlope * span });
  }
  return reached;
}

/**
 * The end of a long straight span from `start`. Of the last few ends, and of their allowed values, it takes those from
 * which the next line gets furthest. Undefined if no line reaches a sample on which a key may end.
 */
export function fitLine(problem: FitProblem, start: FittedKey): FittedKey | undefined {
  const { corridors, ticks } = problem;
  const reachable = corridors.map((corridor, channel) => {
    const ends: { sample: number; values: Interval }[] = [];
    const from = { sample: start.sample, value: start.values[channel] };
    followLines(problem, corridor, from, (sample, values) => ends.push({ sample, values }));
    return ends;
  });
  const count = Math.min(...reachable.map(({ length }) => length));
  let best: { key: FittedKey; reach: number } | undefined;
  for (let end = count - 1; end >= Math.max(0, count - END_CHOICES); end--) {
    const { sample } = reachable[0][end];
    const choices = corridors.map((corridor, channel) => {
      const { values } = reachable[channel][end];
      return [exactAtKey(problem, corridor, sample), values.low, values.high].map((near) => {
        const value = roundWithin(values, near, corridor.decimals);
        const needsNoKey = holdEnd(corridor, sample, value) === ticks.length;
        return { value, reach: needsNoKey ? ticks.length : followLines(problem, corridor, { sample, value }) };
      });
    });
    const reach = Math.min(...choices.map((own) => Math.max(...own.map((choice) => choice.reach))));
    if (best && reach <= best.reach) continue;
    const values = choices.map((own) => (own.find((choice) => choice.reach >= reach) ?? own[0]).value);
    best = { key: { sample, values, isStep: false, handles: undefined }, reach };
  }
  return best?.key;
}
