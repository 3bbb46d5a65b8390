import type { Curve, Key } from '../../rig/clips.js';
import { HOLD, LINEAR } from '../../rig/defaults.js';
import { type Fields, isObject } from '../../support/json.js';
import { textOf } from './document.js';

const HOLD_HANDLE_VALUE = 999;
/** SkelForm solves a Bézier easing by this many Newton steps. */
export const NEWTON_STEPS = 5;
/** What versions 0.1 to 0.3 call the Rotation element. */
export const ROTATION_NUMBER = 2;
const DEFAULT_FPS = 60;
const ELEMENT_ALIASES = new Map([
  ['PosX', 'PositionX'],
  ['PosY', 'PositionY'],
]);

export function fpsOf(animation: Fields): number {
  return animation.number('fps') || DEFAULT_FPS;
}

export function frameOf(key: Fields): number {
  return Math.max(0, key.number('frame'));
}

export function lastFrameOf(keys: Fields[]): number {
  return keys.reduce((last, key) => Math.max(last, frameOf(key)), 0);
}

export function elementOf(key: Fields): string {
  const element = textOf(key, 'element');
  return ELEMENT_ALIASES.get(element) ?? element;
}

/** The keys of each track, in order of time. */
export function tracksOf(keys: Fields[]): Fields[][] {
  const tracks = new Map<string, Fields[]>();
  for (const key of keys) {
    const element = elementOf(key);
    const id = `${key.integer('bone_id')} ${element} ${element.startsWith('Vert') ? key.integer('vert_id') : ''}`;
    if (!tracks.has(id)) tracks.set(id, []);
    tracks.get(id)?.push(key);
  }
  return [...tracks.values()].map((track) => track.sort((first, second) => frameOf(first) - frameOf(second)));
}

/** The easing from the previous key to this one. `quarter` is the editor's value for π/2. */
function easingOf(key: Fields, quarter: number): Curve {
  if (key.has('transition')) {
    const transition = key.string('transition');
    if (transition === 'SineIn') return { kind: 'sineIn', quarter };
    return transition === 'SineOut' ? { kind: 'sineOut', quarter } : LINEAR;
  }
  if (isObject(key.raw.start_handle) || isObject(key.raw.end_handle)) {
    const { x: x1, y: y1 } = key.point('start_handle');
    const { x: x2, y: y2 } = key.point('end_handle');
    return y1 === HOLD_HANDLE_VALUE && y2 === HOLD_HANDLE_VALUE
      ? HOLD
      : { kind: 'bezier', x1, y1, x2, y2, newtonSteps: NEWTON_STEPS };
  }
  const y1 = key.number('start_handle', 0.333);
  const y2 = key.number('end_handle', 0.666);
  return y1 === HOLD_HANDLE_VALUE && y2 === HOLD_HANDLE_VALUE ? HOLD : { kind: 'cubic', y1, y2 };
}

export function tweened<Value>(keys: Fields[], quarter: number, convert: (value: number) => Value): Key<Value>[] {
  return keys.map((key, index) => ({
    tick: frameOf(key),
    value: convert(key.number('value')),
    curve: index + 1 < keys.length ? easingOf(keys[index + 1], quarter) : HOLD,
  }));
}

/** Keys without interpolation. `before` is the value until the first key, and defaults to that key's value. */
export function stepped(keys: Fields[], read: (key: Fields) => number, before?: number): Key<number>[] {
  const steps = keys.map((key) => ({ tick: frameOf(key), value: read(key), curve: HOLD }));
  return before === undefined ? steps : [{ tick: -1, value: before, curve: HOLD }, ...steps];
}
