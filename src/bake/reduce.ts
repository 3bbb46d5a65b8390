import { lerp, type Transform } from '../rig/geometry.js';
import type { ChannelGroup } from '../rig/solved-ik.js';

/** One bone's solved values on every frame, and which of those frames keep a key. */
export class DenseTrack {
  /** Ascending, from 0. After the last, its value holds. */
  kept: number[];

  /** `levers` has, for each channel of the group, about how many pixels one unit of it moves the art. */
  constructor(
    readonly bone: number,
    readonly group: ChannelGroup,
    readonly values: Transform[],
    public levers: number[] = group.map(() => 1),
  ) {
    this.kept = [...values.keys()];
  }

  /** Keeps few keys, each reaching as far as it can while the estimated error stays within `budget` pixels. */
  thin(budget: number): void {
    const last = this.values.length - 1;
    this.kept = [0];
    for (let from = 0; !this.fits(from, from, last, budget); ) {
      // Doubling, then halving, keeps the search short on long clips.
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

  /** The estimated error on a frame, and the key after which that frame lies. */
  errorAt(frame: number): { error: number; span: number } {
    const span = this.kept.findLastIndex((key) => key <= frame);
    return { error: this.strayAt(frame, this.kept[span], this.kept[span + 1] ?? this.kept[span]), span };
  }

  keep(frame: number): void {
    this.kept = [...new Set([...this.kept, frame])].sort((first, second) => first - second);
  }

  private strayAt(frame: number, from: number, to: number): number {
    const { values } = this;
    const amount = to === from ? 0 : (frame - from) / (to - from);
    return this.group.reduce(
      (sum, channel, at) =>
        sum +
        this.levers[at] * Math.abs(lerp(values[from][channel], values[to][channel], amount) - values[frame][channel]),
      0,
    );
  }

  private fits(from: number, to: number, until: number, budget: number): boolean {
    for (let frame = from + 1; frame <= until; frame++) if (this.strayAt(frame, from, to) > budget) return false;
    return true;
  }
}

/** Puts keys back until the true error is within the tolerance on every frame. */
function mend(tracks: DenseTrack[], tolerance: number, measure: () => number[]): void {
  for (let isMended = tracks.length > 0; isMended; ) {
    const faults = [...measure().entries()]
      .filter(([, error]) => error > tolerance)
      .sort((first, second) => second[1] - first[1]);
    const mends = new Map<string, [DenseTrack, number]>();
    for (const [frame] of faults) {
      const suspects = tracks.map((track, index) => ({ track, index, ...track.errorAt(frame) }));
      const { track, index, span, error } = suspects.reduce((worst, suspect) =>
        suspect.error > worst.error ? suspect : worst,
      );
      // One new key may cure a whole span, so each gets only one a round.
      if (error > 0 && !mends.has(`${index} ${span}`)) mends.set(`${index} ${span}`, [track, frame]);
    }
    for (const [track, frame] of mends.values()) track.keep(frame);
    isMended = mends.size > 0;
  }
}

/** Shares of the tolerance for thinning. Errors add up along a chain, but the estimates are also pessimistic. */
const THINNING_BUDGETS = [0.6, 1, 1.8];

/** Keeps as few keys as it can. `measure` gives each frame's true error, in pixels, for the keys that are kept at the moment. */
export function reduceKeys(tracks: DenseTrack[], tolerance: number, measure: () => number[]): void {
  const attempts = THINNING_BUDGETS.map((share) => {
    for (const track of tracks) track.thin(share * tolerance);
    mend(tracks, tolerance, measure);
    return tracks.map(({ kept }) => kept);
  });
  const fewest = attempts.reduce((best, attempt) => (attempt.flat().length < best.flat().length ? attempt : best));
  for (const [index, track] of tracks.entries()) track.kept = fewest[index];
}
