import { DEGREE, lerp, round, type Transform } from '../../rig/geometry.js';
import type { ChannelGroup, SolvedTrack } from '../../rig/solved-ik.js';
import type { JsonObject } from '../../support/json.js';
import { turnsTowards } from './keys.js';
import { wrapDegrees } from './values.js';

const DIGITS = { length: 4, angle: 4, scale: 6 };

/** Rounded, with angles in degrees. */
function toFileUnits({ x, y, rotation, skew, scaleX, scaleY }: Transform): Transform {
  return {
    x: round(x, DIGITS.length),
    y: round(y, DIGITS.length),
    rotation: round(rotation / DEGREE, DIGITS.angle),
    skew: round(skew / DEGREE, DIGITS.angle),
    scaleX: round(scaleX, DIGITS.scale),
    scaleY: round(scaleY, DIGITS.scale),
  };
}

/** Defaults are left out, as the editor does. */
function omitDefault(value: number, fallback: number): number | undefined {
  return value === fallback ? undefined : value;
}

function transformKeys({ x, y, rotation, skew, scaleX, scaleY }: Transform): JsonObject {
  const skY = round(wrapDegrees(rotation), DIGITS.angle);
  const skX = round(wrapDegrees(skY + skew), DIGITS.angle);
  return {
    x: omitDefault(x, 0),
    y: omitDefault(y, 0),
    skX: omitDefault(skX, 0),
    skY: omitDefault(skY, 0),
    scX: omitDefault(scaleX, 1),
    scY: omitDefault(scaleY, 1),
  };
}

export function setupTransform(rest: Transform): JsonObject {
  return { ...transformKeys(toFileUnits(rest)), rotate: undefined, skew: undefined };
}

function relativeTo(rest: Transform, value: Transform): Transform {
  return toFileUnits({
    x: value.x - rest.x,
    y: value.y - rest.y,
    rotation: value.rotation - rest.rotation,
    skew: value.skew - rest.skew,
    scaleX: rest.scaleX === 0 ? 1 : value.scaleX / rest.scaleX,
    scaleY: rest.scaleY === 0 ? 1 : value.scaleY / rest.scaleY,
  });
}

/** Inserts interpolated keys at `ticks`, leaving the motion unchanged. */
function withKeysAt(keys: SolvedTrack['keys'], ticks: number[]): SolvedTrack['keys'] {
  const added = ticks
    .filter((tick) => !keys.some((key) => key.tick === tick))
    .map((tick) => {
      const before = keys.findLastIndex((key) => key.tick < tick);
      const [from, to = from] = keys.slice(before, before + 2);
      const amount = to === from ? 0 : (tick - from.tick) / (to.tick - from.tick);
      const value = { ...from.value };
      for (const channel of Object.keys(value) as (keyof Transform)[])
        value[channel] = lerp(from.value[channel], to.value[channel], amount);
      return { tick, value };
    });
  return keys.concat(added).sort((first, second) => first.tick - second.tick);
}

export const LIST_OF_CHANNEL: Partial<Record<ChannelGroup[number], string>> = {
  x: 'translateFrame',
  rotation: 'rotateFrame',
  scaleX: 'scaleFrame',
};

/**
 * The JSON keys of one of a bone's key lists, for a clip of `length` frames. `extras` holds the keys' other properties,
 * such as events, by frame.
 */
export function keyList(
  list: string,
  track: SolvedTrack,
  rest: Transform,
  length: number,
  extras: Map<number, JsonObject>,
): JsonObject[] {
  const keys = withKeysAt(track.keys, [...extras.keys()]).map(({ tick, value }) => ({
    tick,
    ...relativeTo(rest, value),
  }));
  // A reader wraps the first angle of a `frame` list, and measures the later angles from it.
  const shift = list === 'frame' ? wrapDegrees(keys[0].rotation) - keys[0].rotation : 0;
  return keys.map((key, at) => {
    const next = keys[at + 1];
    const turns = (written: (angle: number) => number): number | undefined =>
      next && omitDefault(turnsTowards(key.rotation + shift, written(next.rotation), next.rotation + shift), 0);
    const common = { ...extras.get(key.tick), duration: (next?.tick ?? length) - key.tick, tweenEasing: next && 0 };
    if (list === 'translateFrame') return { ...common, x: omitDefault(key.x, 0), y: omitDefault(key.y, 0) };
    if (list === 'scaleFrame') return { ...common, x: omitDefault(key.scaleX, 1), y: omitDefault(key.scaleY, 1) };
    if (list === 'rotateFrame')
      return {
        ...common,
        clockwise: turns((angle) => angle),
        rotate: omitDefault(key.rotation, 0),
        skew: omitDefault(key.skew, 0),
      };
    // 4.x runtimes tween by default, so the last key needs an explicit null.
    return { ...common, tweenEasing: next ? 0 : null, tweenRotate: turns(wrapDegrees), transform: transformKeys(key) };
  });
}
