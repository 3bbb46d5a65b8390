import type { Key, Keyed } from '../rig/clips.js';
import { lerp } from '../rig/geometry.js';
import type { Moment } from './clock.js';
import { evaluateChords, evaluateCurve } from './curves.js';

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
export interface KeySpan<Value> {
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

function timeFraction<Value>(from: Key<Value>, to: Key<Value>, tick: number): number {
  return tick > from.tick ? (tick - from.tick) / (to.tick - from.tick) : 0;
}

export function keySpanAt<Value>(track: Keyed<Value>, moment: Moment): KeySpan<Value> {
  const index = keyIndexAt(track, moment);
  const from = track.keys[Math.max(index, 0)];
  const to = nextKey(track, index, moment);
  if (!to) return { from, to: from, amount: 0 };
  return { from, to, amount: evaluateCurve(from.curve, timeFraction(from, to, moment.tick)) };
}

/** Interpolates a numeric track along its keys' curves. */
export function valueAt(track: Keyed<number>, moment: Moment): number {
  const index = keyIndexAt(track, moment);
  const from = track.keys[Math.max(index, 0)];
  const to = nextKey(track, index, moment);
  if (!to) return from.value;
  const time = timeFraction(from, to, moment.tick);
  if (from.curve.kind === 'valueChords') return evaluateChords(from.curve, time, from.value, to.value);
  return from.value === to.value ? from.value : lerp(from.value, to.value, evaluateCurve(from.curve, time));
}
