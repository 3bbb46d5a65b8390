import { lerp } from '../rig/geometry.js';
import type { ChannelGroup } from '../rig/solved-ik.js';
import type { BoneValues } from '../rig/values.js';
import { toleranceFactorAt } from './sample-ticks.js';

/** One bone's solved values at every sample, and the samples that are kept as keys. */
export class DenseTrack {
  /** The indexes of the kept samples, ascending from 0. The last one's value holds to the end. */
  kept: number[];

  /** For each channel of the group: about how many pixels the art moves when the channel changes by 1. */
  sensitivities: number[];

  /** `ticks` and `values` are indexed by sample. Neighbouring keys must differ by less than `maxRotation` radians. */
  constructor(
    readonly bone: number,
    readonly group: ChannelGroup,
    readonly ticks: number[],
    readonly values: BoneValues[],
    private readonly maxRotation: number,
  ) {
    this.kept = [...values.keys()];
    this.sensitivities = group.map(() => 1);
  }

  /**
   * Chooses keys greedily: each span is as long as it can be while its estimated error stays within `budget` pixels.
   */
  decimate(budget: number): void {
    const last = this.values.length - 1;
    this.kept = [0];
    for (let from = 0; !this.fits(from, from, last, budget); ) {
      // An exponential search, which stays short on long clips.
      let reach = 1;
      while (from + 2 * reach <= last && this.fits(from, from + 2 * reach, from + 2 * reach, budget)) reach *= 2;
      for (let step = reach >> 1; step > 0; step >>= 1) {
        if (from + reach + step <= last && this.fits(from, from + reach + step, from + reach + step, budget))
          reach += step;
      }
      from += reach;
      this.kept.push(from);
    }
  }

  /** The estimated error at a sample, and the index of the span that contains the sample. */
  errorAt(sample: number): { error: number; span: number } {
    const span = this.spanAt(sample);
    return { error: this.estimatedDeviation(sample, this.kept[span], this.kept[span + 1] ?? this.kept[span]), span };
  }

  /** Adds a key at a sample that has none. Returns the half-open range of samples whose interpolated values change. */
  keep(sample: number): [number, number] {
    const span = this.spanAt(sample);
    this.kept.splice(span + 1, 0, sample);
    return [this.kept[span], this.kept[span + 2] ?? this.values.length];
  }

  private spanAt(sample: number): number {
    let [low, high] = [0, this.kept.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.kept[middle] <= sample) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private estimatedDeviation(sample: number, from: number, to: number): number {
    const { ticks, values } = this;
    const amount = to === from ? 0 : (ticks[sample] - ticks[from]) / (ticks[to] - ticks[from]);
    const pixels = this.group.reduce(
      (sum, channel, at) =>
        sum +
        this.sensitivities[at] *
          Math.abs(lerp(values[from][channel], values[to][channel], amount) - values[sample][channel]),
      0,
    );
    return pixels / toleranceFactorAt(ticks[sample]);
  }

  private fits(from: number, to: number, until: number, budget: number): boolean {
    if (Math.abs(this.values[to].rotation - this.values[from].rotation) >= this.maxRotation) return false;
    for (let sample = from + 1; sample <= until; sample++)
      if (this.estimatedDeviation(sample, from, to) > budget) return false;
    return true;
  }
}

/** Measures the true deviation in pixels at some ascending samples, with the keys that are currently kept. */
type MeasureDeviation = (samples: number[]) => Promise<number[]>;

interface SearchEffort {
  /**
   * The error budgets to try, as multiples of the tolerance. None is always best: errors add up along a chain, but the
   * estimates are pessimistic.
   */
  budgets: number[];
  /** How many tracks get a key back for each deviating sample, in a given round of `refineKeys`. */
  tracksPerSample(round: number): number;
}

const THOROUGH: SearchEffort = { budgets: [0.6, 1, 1.8], tracksPerSample: () => 1 };
/**
 * For clips that are also sampled between frames. There the thorough search takes many times as long, and saves few
 * keys.
 */
const QUICK: SearchEffort = { budgets: [1], tracksPerSample: (round) => 2 ** Math.max(0, round - 2) };

/** Adds keys back until the true deviation is within the tolerance at every sample. */
async function refineKeys(
  tracks: DenseTrack[],
  tolerance: number,
  measure: MeasureDeviation,
  tracksPerSample: SearchEffort['tracksPerSample'],
): Promise<void> {
  const [{ ticks }] = tracks;
  const errors = ticks.map(() => 0);
  for (let changed = [...errors.keys()], round = 0; changed.length > 0; round++) {
    for (const [at, error] of (await measure(changed)).entries())
      errors[changed[at]] = error / toleranceFactorAt(ticks[changed[at]]);
    const deviating = [...errors.entries()]
      .filter(([, error]) => error > tolerance)
      .sort((first, second) => second[1] - first[1]);
    const insertions = new Map<string, [DenseTrack, number]>();
    for (const [sample] of deviating) {
      const candidates = tracks
        .map((track, index) => ({ track, index, ...track.errorAt(sample) }))
        .sort((first, second) => second.error - first.error);
      for (const { track, index, span, error } of candidates.slice(0, tracksPerSample(round))) {
        // One new key may fix a whole span, so a span gets only one key in each round.
        if (error > 0 && !insertions.has(`${index} ${span}`)) insertions.set(`${index} ${span}`, [track, sample]);
      }
    }
    const isChanged = errors.map(() => false);
    for (const [track, sample] of insertions.values()) isChanged.fill(true, ...track.keep(sample));
    changed = [...errors.keys()].filter((sample) => isChanged[sample]);
  }
}

/** Reduces the tracks to few keys, within `tolerance` pixels. There must be at least one track. */
export async function reduceKeys(tracks: DenseTrack[], tolerance: number, measure: MeasureDeviation): Promise<void> {
  const { budgets, tracksPerSample } = tracks[0].ticks.every(Number.isInteger) ? THOROUGH : QUICK;
  const attempts: number[][][] = [];
  for (const fraction of budgets) {
    for (const track of tracks) track.decimate(fraction * tolerance);
    await refineKeys(tracks, tolerance, measure, tracksPerSample);
    attempts.push(tracks.map(({ kept }) => kept));
  }
  const fewest = attempts.reduce((best, attempt) => (attempt.flat().length < best.flat().length ? attempt : best));
  for (const [index, track] of tracks.entries()) track.kept = fewest[index];
}
