import type { Clock, Curve } from '../../rig/clips.js';
import { DEGREE, lerp, rotate } from '../../rig/geometry.js';
import { quote } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import { DEFAULT_EASING, parseEasing } from './easing.js';

const DEFAULT_DURATION = 1000;
const DIRECTIONS: Clock['direction'][] = ['normal', 'reverse', 'alternate', 'alternate-reverse'];

/**
 * A node's values at one percentage of its duration. `x` and `y` are in the rotated and scaled space, where bonanimous
 * interpolates them.
 */
export interface NodeKeyframe {
  percent: number;
  rotation: number;
  scaleX: number;
  scaleY: number;
  x: number;
  y: number;
}

/** The animation of one bone. */
export interface NodeAnimation {
  /** The length of one cycle, in milliseconds. */
  duration: number;
  repeat: number;
  direction: Clock['direction'];
  curve: Curve;
  keyframes: NodeKeyframe[];
}

/** A percent, then the values. */
type ChannelKey = number[];

/**
 * Reads a channel's keys, sorted, with neutral keys at 0% and 100% if the file has none. `second` supplies the second
 * value of a key that has only one.
 */
function readChannel(node: Fields, name: string, neutral: number, second: (first: number) => number): ChannelKey[] {
  const keys = new Map([0, 100].map((percent) => [percent, [percent, neutral, neutral]]));
  for (const key of node.array(name)) {
    if (!Array.isArray(key)) throw node.typeError(name, key, 'a list of keys, each a list of numbers');
    const percent = node.toNumber(key[0], name, 0);
    const first = node.toNumber(key[1], name, neutral);
    if (percent >= 0 && percent <= 100) keys.set(percent, [percent, first, node.toNumber(key[2], name, second(first))]);
  }
  return [...keys.values()].sort(([first], [other]) => first - other);
}

/** The channel's two values at each of the ascending percents. */
function resample(keys: ChannelKey[], percents: number[]): number[][] {
  let next = 1;
  return percents.map((percent) => {
    while (keys[next][0] < percent) next++;
    const [from, to] = [keys[next - 1], keys[next]];
    return [1, 2].map((at) => lerp(from[at], to[at], (percent - from[0]) / (to[0] - from[0])));
  });
}

function readKeyframes(node: Fields): NodeKeyframe[] {
  const channels = [
    readChannel(node, 'r', 0, () => 0),
    readChannel(node, 's', 1, (same) => same),
    readChannel(node, 't', 0, () => 0),
  ];
  const percents = [...new Set(channels.flat().map(([percent]) => percent))].sort((first, second) => first - second);
  const [rotations, scales, translations] = channels.map((keys) => resample(keys, percents));
  return percents.map((percent, at) => {
    const rotation = rotations[at][0] * DEGREE;
    const [scaleX, scaleY] = scales[at];
    const unscaled = {
      x: scaleX === 0 ? 0 : translations[at][0] / scaleX,
      y: scaleY === 0 ? 0 : translations[at][1] / scaleY,
    };
    return { percent, rotation, scaleX, scaleY, ...rotate(unscaled, -rotation) };
  });
}

function parseRepeat(text: string): number | undefined {
  if (text === 'infinite' || text === 'inifinite') return Infinity;
  return Number(text) >= 0 && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

export function readNodeAnimation(node: Fields, warn: (message: string) => void): NodeAnimation {
  const setting = <Value>(keys: string[], parse: (text: string) => Value | undefined, fallback: Value): Value => {
    const key = node.firstPresentKey(...keys);
    const text = node.string(key).trim().toLowerCase();
    const value = text === '' ? fallback : parse(text);
    if (value === undefined)
      warn(`node ${quote(node.string('id'))} has the unreadable ${key} ${quote(text)}; the default is used`);
    return value ?? fallback;
  };
  return {
    duration: Math.max(0, node.number('duration', DEFAULT_DURATION)),
    repeat: setting(['repeat', 'rep'], parseRepeat, 1),
    direction: setting(['dir', 'direction'], (text) => DIRECTIONS.find((name) => name === text), 'normal'),
    curve: setting(['timing'], parseEasing, DEFAULT_EASING),
    keyframes: readKeyframes(node),
  };
}
