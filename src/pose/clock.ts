import type { Clock, Key, Keyed } from '../rig/clips.js';
import { lerp } from '../rig/geometry.js';
import { ease } from './curves.js';

/** (k / fps) · fps can fall just short of k, which would make a stepped key come a frame late. */
export const TICK_NOISE = 1e-6;

export interface Moment {
  /** Within the pass. */
  tick: number;
  finalPass: boolean;
}

export function snap(ticks: number): number {
  const whole = Math.round(ticks);
  return Math.abs(ticks - whole) < TICK_NOISE ? whole : ticks;
}

/** Undefined once a clock that ends at rest has run out. */
export function readClock(clock: Clock, seconds: number): Moment | undefined {
  const { period, passes, direction } = clock;
  if (period <= 0) return { tick: 0, finalPass: true };
  const ticks = snap(seconds * clock.rate + clock.offset);
  if (ticks >= passes * period) return clock.end === 'hold' ? { tick: period, finalPass: true } : undefined;
  const pass = Math.floor(ticks / period);
  const forward = ticks - pass * period;
  const turnedAround = direction.startsWith('alternate') && pass % 2 !== 0;
  return {
    tick: direction.endsWith('reverse') === turnedAround ? forward : period - forward,
    finalPass: pass >= passes - 1,
  };
}

/** The number of entries at or before `tick`, in a list by ascending tick. */
export function countUpTo(entries: readonly { tick: number }[], tick: number): number {
  let low = 0;
  let high = entries.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (entries[middle].tick <= tick) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Span<Value> {
  from: Key<Value>;
  to: Key<Value>;
  amount: number;
}

export function spanAt<Value>({ keys, closesLoop }: Keyed<Value>, { tick, finalPass }: Moment): Span<Value> {
  const last = keys.length - (closesLoop && finalPass ? 2 : 1);
  const index = Math.min(countUpTo(keys, tick + 1e-9) - 1, last);
  const from = keys[Math.max(index, 0)];
  if (index < 0 || index === last) return { from, to: from, amount: 0 };
  const to = keys[index + 1];
  return { from, to, amount: ease(from.curve, Math.max(0, (tick - from.tick) / (to.tick - from.tick))) };
}

export function valueAt(track: Keyed<number>, moment: Moment): number {
  const { from, to, amount } = spanAt(track, moment);
  return lerp(from.value, to.value, amount);
}
