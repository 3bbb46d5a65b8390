import type { Clip, Clock, Key, Keyed } from '../rig/clips.js';
import { lerp } from '../rig/geometry.js';
import { ease, readChords } from './curves.js';

/**
 * The rounding error to allow in ticks. (k / fps) · fps can fall just short of k, which would delay a stepped key by a
 * frame.
 */
export const TICK_NOISE = 1e-6;

/** A position on a clock. */
export interface Moment {
  /** Ticks since the start of the pass. */
  tick: number;
  /** How many passes came before. */
  pass: number;
  finalPass: boolean;
  /** The clock's `slack`, in ticks. */
  slack: number;
}

/** Rounds a value that differs from a whole number only by floating-point error. */
export function snap(ticks: number): number {
  const whole = Math.round(ticks);
  return Math.abs(ticks - whole) < TICK_NOISE ? whole : ticks;
}

/** Converts seconds to a position on a clock. Undefined after the last pass of a clock that ends at rest. */
export function readClock(clock: Clock, seconds: number, passes = clock.passes): Moment | undefined {
  const { period, direction, slack = 0 } = clock;
  if (period <= 0) return { tick: 0, pass: 0, finalPass: true, slack };
  const ticks = snap(seconds * clock.rate + clock.offset);
  if (ticks >= passes * period) {
    return clock.end === 'hold' ? { tick: period, pass: Math.ceil(passes) - 1, finalPass: true, slack } : undefined;
  }
  const pass = Math.floor(ticks / period);
  const forward = ticks - pass * period;
  const turnedAround = direction.startsWith('alternate') && pass % 2 !== 0;
  return {
    tick: direction.endsWith('reverse') === turnedAround ? forward : period - forward,
    pass,
    finalPass: pass >= passes - 1,
    slack,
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

/** The keys on either side of a time, and the eased fraction of the change between them. */
export interface Span<Value> {
  from: Key<Value>;
  to: Key<Value>;
  amount: number;
}

/** The index of the last key that has been reached; -1 before the first. */
export function keyIndexAt<Value>({ keys, closesLoop }: Keyed<Value>, { tick, slack, finalPass }: Moment): number {
  const last = keys.length - (closesLoop && finalPass ? 2 : 1);
  let index = Math.min(countUpTo(keys, tick + 1e-9) - 1, last);
  // Only a step takes effect early. An interpolated value has almost reached the next key's anyway.
  while (index < last && keys[index + 1].tick <= tick + slack && (index < 0 || keys[index].curve.kind === 'hold')) {
    index++;
  }
  return index;
}

export function hasStarted<Value>({ keys, startsAtFirstKey }: Keyed<Value>, { tick, slack }: Moment): boolean {
  return !startsAtFirstKey || keys[0].tick <= tick + slack;
}

/** The key to interpolate towards from the key at `index`. Undefined if the value holds. */
function nextKey<Value>({ keys, closesLoop }: Keyed<Value>, index: number, moment: Moment): Key<Value> | undefined {
  return index < 0 || (closesLoop && moment.finalPass && index === keys.length - 2) ? undefined : keys[index + 1];
}

function shareOfTime<Value>(from: Key<Value>, to: Key<Value>, tick: number): number {
  return tick > from.tick ? (tick - from.tick) / (to.tick - from.tick) : 0;
}

export function spanAt<Value>(track: Keyed<Value>, moment: Moment): Span<Value> {
  const index = keyIndexAt(track, moment);
  const from = track.keys[Math.max(index, 0)];
  const to = nextKey(track, index, moment);
  if (!to) return { from, to: from, amount: 0 };
  return { from, to, amount: ease(from.curve, shareOfTime(from, to, moment.tick)) };
}

/** Interpolates a numeric track along its keys' curves. */
export function valueAt(track: Keyed<number>, moment: Moment): number {
  const index = keyIndexAt(track, moment);
  const from = track.keys[Math.max(index, 0)];
  const to = nextKey(track, index, moment);
  if (!to) return from.value;
  const time = shareOfTime(from, to, moment.tick);
  if (from.curve.kind === 'valueChords') return readChords(from.curve, time, from.value, to.value);
  return from.value === to.value ? from.value : lerp(from.value, to.value, ease(from.curve, time));
}

/** The largest rounding error of the clip's key times, in seconds. */
export function slackOf(clip: Clip | undefined): number {
  return clip?.clock.slack ? clip.clock.slack / clip.clock.rate : 0;
}

/** A copy of the clip in which `change` has been applied to every clock. */
export function withClocks(clip: Clip, change: (clock: Clock) => Clock): Clip {
  const timelines = clip.timelines.map(({ clock, tracks }) => ({ clock: change(clock), tracks }));
  return { ...clip, clock: change(clip.clock), timelines };
}
