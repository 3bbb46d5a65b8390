import type { Curve, EasingSegment, Key, Keyed } from '../../rig/clips.js';
import { HOLD, LINEAR } from '../../rig/defaults.js';
import { round, TURN } from '../../rig/geometry.js';
import type { Fields } from '../../support/json.js';
import { SampledCurve, wrapRadians } from './values.js';

const NO_TWEEN = -2;

/** Splits a key's `curve` list into cubic segments. The list usually omits the anchors (0, 0) and (1, 1). */
function bezierSegmentsOf(numbers: number[]): EasingSegment[] {
  const hasOuterAnchors = numbers.length % 6 === 2;
  const points = hasOuterAnchors ? numbers : [0, 0, ...numbers, 1, 1];
  const count = Math.floor(points.length / 6);
  return Array.from({ length: count }, (_, segment) => {
    const [x0, y0, x1, y1, x2, y2, x3, y3] = points.slice(6 * segment, 6 * segment + 8);
    // The runtime stretches the first and the last segment over the whole key, and artists tune their curves to that.
    const spansWholeKey = !hasOuterAnchors && (segment === 0 || segment === count - 1);
    return spansWholeKey
      ? { until: x3, x: [0, x1, x2, 1], y: [0, y1, y2, 1] }
      : { until: x3, x: [x0, x1, x2, x3], y: [y0, y1, y2, y3] };
  });
}

/** The easing that the runtime plays for a key's `curve` list. */
export function bezierCurve(numbers: number[], frames: number): Curve {
  return { kind: 'tabulated', segments: bezierSegmentsOf(numbers), intervals: Math.ceil(frames) + 2 };
}

function curveOf(key: Fields, frames: number): Curve {
  if (key.raw.curve instanceof SampledCurve) return { kind: 'table', values: key.raw.curve.values };
  const numbers = key.numbers('curve');
  if (numbers.length > 0) {
    const wellFormed = numbers.length % 6 === 4 || (numbers.length % 6 === 2 && numbers.length > 2);
    if (!wellFormed) throw key.typeError('curve', `${numbers.length} numbers`, '4, 10, 16, … numbers');
    return bezierCurve(numbers, frames);
  }
  const easing = round(key.number('tweenEasing', NO_TWEEN), 2);
  if (easing === NO_TWEEN) return HOLD;
  if (easing === 0) return LINEAR;
  return easing > 1
    ? { kind: 'sineInOut', amount: easing - 1 }
    : { kind: 'cubic', y1: (1 + easing) / 3, y2: (2 + easing) / 3 };
}

/** DragonBones keys have a duration instead of a time. This gives each key its tick and curve, in a clip of `length` frames. */
export function placeKeys(keys: Fields[], length: number): Key<Fields>[] {
  const placed: Key<Fields>[] = [];
  let tick = 0;
  for (const [index, key] of keys.entries()) {
    if (tick > length) {
      if (index > 0) placed[index - 1].curve = HOLD;
      break;
    }
    const frames = index === keys.length - 1 ? length - tick : Math.max(0, key.number('duration', 1));
    placed.push({ tick, value: key, curve: frames > 0 ? curveOf(key, frames) : HOLD });
    tick += frames || 1;
  }
  return placed;
}

/**
 * Pairs keys with their values. If the last key tweens, it closes the loop: it runs to `closingValue`, which is the
 * first key's value by default, at `closingTick`.
 */
export function withValues<Value>(
  keys: Key<Fields>[],
  values: Value[],
  closingTick: number | undefined,
  closingValue: Value = values[0],
): Keyed<Value> {
  const valued = keys.map(({ tick, curve }, index) => ({ tick, curve, value: values[index] }));
  if (closingTick === undefined || keys.length < 2 || keys[keys.length - 1].curve === HOLD) return { keys: valued };
  return { keys: [...valued, { tick: closingTick, curve: HOLD, value: closingValue }], closesLoop: true };
}

/** Unwraps angles in radians. `turns` is each key's count of clockwise turns to the next; 0 takes the shortest arc. */
export function unwrapAngles(angles: number[], turns: number[]): number[] {
  const unwrapped = angles.slice(0, 1);
  for (let index = 1; index < angles.length; index++) {
    const [before, angle, count] = [unwrapped[index - 1], angles[index], turns[index - 1]];
    if (count === 0) unwrapped.push(before + wrapRadians(angle - before));
    else if (count > 0) unwrapped.push(angle + TURN * (angle >= before ? count - 1 : count));
    else unwrapped.push(angle + TURN * (angle <= before ? count + 1 : count));
  }
  return unwrapped;
}

/**
 * Unwraps each key's rotation and skew, in radians, as DragonBones before 4.0 does: each axis takes its own shortest
 * arc. The result has one more entry, which closes the loop.
 */
export function unwrapAxes(angles: [number, number][], turns: number[]): [number, number][] {
  const unwrapped = angles.slice(0, 1);
  for (const [index, [rotation, skew]] of angles.entries()) {
    const [nextRotation, nextSkew] = angles[(index + 1) % angles.length];
    const xStep = wrapRadians(nextRotation - rotation);
    const yStep = wrapRadians(nextRotation + nextSkew - (rotation + skew));
    const count = turns[index];
    const extra = count * xStep >= 0 ? count - Math.sign(count) : count;
    unwrapped.push([unwrapped[index][0] + xStep + TURN * extra, unwrapped[index][1] + yStep - xStep]);
  }
  return unwrapped;
}

/** The inverse of `unwrapAngles`, in degrees: the turn count on the earlier key that unwraps `written` to `wanted`. */
export function turnsTowards(before: number, written: number, wanted: number): number {
  if (Math.abs(wanted - before) < 179.9) return 0;
  const extra = Math.round((wanted - written) / 360);
  if (wanted > before) return written >= before ? extra + 1 : extra;
  return written <= before ? extra - 1 : extra;
}
