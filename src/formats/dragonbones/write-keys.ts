import { DEGREE, round, type Transform } from '../../rig/geometry.js';
import {
  type BoneChannel,
  type CurveLayout,
  relativeValue,
  type SolvedKey,
  type SolvedTrack,
} from '../../rig/solved-ik.js';
import type { JsonObject } from '../../support/json.js';
import { bezierCurve, turnsTowards } from './keys.js';
import { wrapDegrees } from './values.js';

const SETUP_DECIMALS = 4;
/** Only removes the noise of floating-point sums from values that are rounded already. */
const KEY_DECIMALS = 8;
/** The times of a curve's handles, as fractions of the span. */
const [FIRST_HANDLE, SECOND_HANDLE] = [0.33, 0.67];

export const CURVES: CurveLayout = {
  handles: 'fractions',
  easing: ([y1, y2], { from, to }) => bezierCurve([FIRST_HANDLE, y1, SECOND_HANDLE, y2], to - from),
  // A curve takes the place of `tweenEasing`, so it adds little.
  cost: () => 1.5,
};

/** Defaults are left out, as the editor does. */
function omitDefault(value: number, fallback: number): number | undefined {
  return value === fallback ? undefined : value;
}

/** The angles are in degrees. */
function transformFields({ x, y, rotation, skew, scaleX, scaleY }: Transform): JsonObject {
  const skY = round(wrapDegrees(rotation), KEY_DECIMALS);
  const skX = round(wrapDegrees(skY + skew), KEY_DECIMALS);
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
  const [x, y, rotation, skew] = [rest.x, rest.y, rest.rotation / DEGREE, rest.skew / DEGREE].map((value) =>
    round(value, SETUP_DECIMALS),
  );
  const [scaleX, scaleY] = [rest.scaleX, rest.scaleY].map((value) => Number(value.toPrecision(7)));
  return { ...transformFields({ x, y, rotation, skew, scaleX, scaleY }), rotate: undefined, skew: undefined };
}

export const LIST_OF_CHANNEL: Partial<Record<BoneChannel, string>> = {
  x: 'translateFrame',
  rotation: 'rotateFrame',
  scaleX: 'scaleFrame',
};

function transformOfKey(track: SolvedTrack, key: SolvedKey): Transform {
  const [x, y, rotation, skew, scaleX, scaleY] = (['x', 'y', 'rotation', 'skew', 'scaleX', 'scaleY'] as const).map(
    (channel) => relativeValue(track, key, channel),
  );
  return { x, y, rotation, skew, scaleX, scaleY };
}

function easingFields({ holds, handles }: SolvedKey, isLast: boolean, list: string): JsonObject {
  if (handles) return { curve: [FIRST_HANDLE, handles[0][0], SECOND_HANDLE, handles[0][1]] };
  // 4.x runtimes tween a `frame` list by default, so a key that holds needs an explicit null there.
  return { tweenEasing: holds || isLast ? (list === 'frame' ? null : undefined) : 0 };
}

/**
 * The JSON keys of one of a bone's key lists, for a clip of `length` frames. `extras` holds the keys' other properties,
 * such as events, by frame.
 */
export function keyList(
  list: string,
  track: SolvedTrack,
  length: number,
  extras: Map<number, JsonObject>,
): JsonObject[] {
  const transforms = track.keys.map((key) => transformOfKey(track, key));
  // A reader wraps the first angle of a `frame` list, and measures the later angles from it.
  const shift = list === 'frame' ? wrapDegrees(transforms[0].rotation) - transforms[0].rotation : 0;
  return track.keys.map((key, at) => {
    const [own, next] = transforms.slice(at, at + 2);
    const turns = (written: (angle: number) => number): number | undefined =>
      next && omitDefault(turnsTowards(own.rotation + shift, written(next.rotation), next.rotation + shift), 0);
    const duration = (track.keys[at + 1]?.tick ?? length) - key.tick;
    const common = { ...extras.get(key.tick), duration, ...easingFields(key, !next, list) };
    if (list === 'frame') return { ...common, tweenRotate: turns(wrapDegrees), transform: transformFields(own) };
    const short = { ...common, duration: omitDefault(duration, 1) };
    if (list === 'translateFrame') return { ...short, x: omitDefault(own.x, 0), y: omitDefault(own.y, 0) };
    if (list === 'scaleFrame') return { ...short, x: omitDefault(own.scaleX, 1), y: omitDefault(own.scaleY, 1) };
    const angles = { rotate: omitDefault(own.rotation, 0), skew: omitDefault(own.skew, 0) };
    return { ...short, clockwise: turns((angle) => angle), ...angles };
  });
}
