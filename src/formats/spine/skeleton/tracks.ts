import { type Deformation, FLIPBOOK_MODES, type FlipbookPlayback, type Keyed, type Track } from '../../../rig/clips.js';
import type { ConstraintChannel } from '../../../rig/constraints.js';
import { HOLD } from '../../../rig/defaults.js';
import { clamp, DEGREE } from '../../../rig/geometry.js';
import type { BoneValues, SlotValues } from '../../../rig/values.js';
import type { Fields } from '../../../support/json.js';
import type { Version } from '../version.js';
import type { ConstraintType } from './constraint-list.js';
import { ikValues, pathMixes, transformKeyMixes } from './constraint-values.js';
import { framesAt, type TimelineKeys } from './keys.js';
import { choice, colorOf, inheritModeOf, unitOf } from './values.js';

// Each function converts one Spine timeline to tracks, and returns undefined for an unknown kind of timeline.

/** The channels of each kind of bone timeline. A key calls two values `x` and `y`, and a single one `value`. */
const BONE_CHANNELS = new Map<string, (keyof BoneValues)[]>([
  ['rotate', ['rotation']],
  ['translate', ['x', 'y']],
  ['translatex', ['x']],
  ['translatey', ['y']],
  ['scale', ['scaleX', 'scaleY']],
  ['scalex', ['scaleX']],
  ['scaley', ['scaleY']],
  ['shear', ['shearX', 'skew']],
  ['shearx', ['shearX']],
  ['sheary', ['skew']],
]);

/** Wraps an angle to -180 <= degrees < 180, so that exactly half a turn goes clockwise. */
function wrapDegrees(degrees: number): number {
  return degrees - 360 * Math.floor(degrees / 360 + 0.5);
}

/** Spine 3.8 and earlier interpolate a bone's rotation along the shortest arc. */
function shortestArcRotation(keys: TimelineKeys, index: number, rest: number): Track {
  const angles = keys.numbers('angle');
  let unwrapped = angles[0];
  const values = angles.map((angle, key) => {
    unwrapped += wrapDegrees(angle - (angles[key - 1] ?? angle));
    return unwrapped;
  });
  const absolute = (degrees: number): number => rest + degrees * DEGREE;
  const keyed = keys.tweened(values, 0, absolute);
  // After the last key, the angle is the one in the file and not the unwrapped one.
  const last = angles.length - 1;
  if (unwrapped !== angles[last]) keyed.keys.push({ ...keyed.keys[last], value: absolute(angles[last]) });
  return { target: 'bones', index, channel: 'rotation', ...keyed, wrapsAround: rest };
}

export function boneTracks(
  kind: string,
  keys: TimelineKeys,
  { index, rest }: { index: number; rest: BoneValues },
  version: Version,
): Track[] | undefined {
  if (kind === 'inherit') {
    return [{ target: 'bones', index, channel: 'inheritMode', ...keys.stepped(keys.fields.map(inheritModeOf)) }];
  }
  if (kind === 'rotate' && version <= 38) return [shortestArcRotation(keys, index, rest.rotation)];
  return BONE_CHANNELS.get(kind)?.map((channel, place, channels) => {
    const isScale = channel.startsWith('scale');
    const values = keys.numbers(channels.length > 1 ? 'xy'[place] : 'value', isScale ? 1 : 0);
    const absolute = (value: number): number =>
      isScale ? rest[channel] * value : rest[channel] + value * unitOf(channel);
    return { target: 'bones', index, channel, ...keys.tweened(values, place, absolute) };
  });
}

const RGB = ['red', 'green', 'blue'] as const;
const RGBA = [...RGB, 'alpha'] as const;
const DARK = ['darkRed', 'darkGreen', 'darkBlue'] as const;

/** For each kind of colour timeline, the channels that each colour field of a key sets. */
const COLOR_CHANNELS = new Map<string, Record<string, readonly (keyof SlotValues)[]>>([
  ['rgba', { color: RGBA }],
  ['color', { color: RGBA }],
  ['rgb', { color: RGB }],
  ['rgba2', { light: RGBA, dark: DARK }],
  ['twoColor', { light: RGBA, dark: DARK }],
  ['rgb2', { light: RGB, dark: DARK }],
]);

export function colorTracks(kind: string, keys: TimelineKeys, index: number): Track[] | undefined {
  const track = (channel: keyof SlotValues, values: number[], place: number): Track => {
    return { target: 'slots', index, channel, ...keys.tweened(values, place), clamped: true };
  };
  if (kind === 'alpha') return [track('alpha', keys.numbers('value'), 0)];
  const colors = COLOR_CHANNELS.get(kind);
  if (!colors) return undefined;
  return Object.entries(colors)
    .flatMap(([name, channels]) => {
      const values = keys.fields.map((key) => colorOf(key, name));
      return channels.map((channel, at) => ({ channel, values: values.map((color) => color[at]) }));
    })
    .map(({ channel, values }, place) => track(channel, values, place));
}

const PHYSICS_KINDS = new Set(['inertia', 'strength', 'damping', 'mass', 'wind', 'gravity', 'mix']);

/** Makes the function that reads a key's values, by channel name and in the order of the key's curves. */
function valueReader(type: ConstraintType, kind: string, version: Version): ((key: Fields) => object) | undefined {
  const single = (name: string, fallback: number) => (key: Fields) => ({ [kind]: key.number(name, fallback) });
  if (type === 'ik') return ikValues;
  if (type === 'transform') return (key) => transformKeyMixes(key, version);
  if (type === 'slider') return kind === 'time' || kind === 'mix' ? single('value', 1) : undefined;
  if (type === 'physics')
    return PHYSICS_KINDS.has(kind) ? single('value', kind === 'mix' && version >= 43 ? 1 : 0) : undefined;
  if (kind === 'mix') return (key) => pathMixes(key, version);
  return kind === 'position' || kind === 'spacing' ? single(version <= 38 ? kind : 'value', 0) : undefined;
}

const STEPPED_CHANNELS = new Set(['bend', 'compress', 'stretch']);

/** The tracks of one timeline, repeated for each constraint in `indexes`. */
export function constraintTracks(
  { type, kind }: { type: ConstraintType; kind: string },
  keys: TimelineKeys,
  indexes: number[],
  version: Version,
): Track[] | undefined {
  if (type === 'physics' && kind === 'reset') {
    const resets = keys.stepped(keys.times.map(() => null)).keys;
    return indexes.map((index) => ({ target: 'reset', index, keys: resets }));
  }
  const read = valueReader(type, kind, version);
  if (!read) return undefined;
  const rows = keys.fields.map((key) => read(key) as Record<ConstraintChannel, number>);
  return (Object.keys(rows[0]) as ConstraintChannel[]).flatMap((channel, place) => {
    const values = rows.map((row) => row[channel]);
    const keyed = STEPPED_CHANNELS.has(channel) ? keys.stepped(values) : keys.tweened(values, place);
    return indexes.map((index): Track => ({ target: 'constraints', index, channel, ...keyed }));
  });
}

/** `size` is the number of coordinates that the attachment can deform. */
export function deformKeys(keys: TimelineKeys, size: number): Keyed<Deformation> {
  return keys.blended(
    keys.fields.map((key) => {
      const start = clamp(key.integer('offset'), 0, size);
      return { start, values: key.numbers('vertices').slice(0, size - start) };
    }),
  );
}

export function sequenceKeys(keys: TimelineKeys, fps: number): Keyed<FlipbookPlayback> {
  let delay = 0;
  return keys.stepped(
    keys.fields.map((key) => {
      delay = key.number('delay', delay);
      // Undo the editor's rounding up of a delay. Otherwise the sequence would fall further behind with each frame.
      const ticksPerFrame = Math.min(delay * fps, framesAt(delay, fps) || Infinity);
      return {
        mode: choice(key, 'mode', FLIPBOOK_MODES),
        firstFrame: Math.max(0, key.integer('index')),
        ticksPerFrame,
      };
    }),
  );
}

/** Adds a key at time 0 if there is none. Before its first key, a draw-order folder has the order of its list. */
export function withKeyAtZero(keyed: Keyed<Map<number, number>>): Keyed<Map<number, number>> {
  return keyed.keys[0]?.tick <= 0 ? keyed : { keys: [{ tick: 0, value: new Map(), curve: HOLD }, ...keyed.keys] };
}
