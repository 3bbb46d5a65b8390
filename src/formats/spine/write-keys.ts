import type { ChannelGroup, SolvedTrack } from '../../rig/solved-ik.js';
import type { BoneValues } from '../../rig/values.js';
import type { Fields, JsonObject } from '../../support/json.js';
import { TIME_ROUNDING } from './skeleton/keys.js';
import type { Version } from './version.js';

const DEGREES = 180 / Math.PI;
const DECIMALS = 4;
/** Scale keys multiply the setup scale, which therefore may not be 0. */
const MIN_SETUP_SCALE = 1e-6;

interface TimelineKind {
  name: string;
  channels: ChannelGroup;
  /** The names of the bone's setup fields for those channels. */
  setup: string[];
  /** The factor from the channel's unit to the file's. */
  factor: number;
}

const KINDS: TimelineKind[] = [
  { name: 'rotate', channels: ['rotation'], setup: ['rotation'], factor: DEGREES },
  { name: 'translate', channels: ['x', 'y'], setup: ['x', 'y'], factor: 1 },
  { name: 'scale', channels: ['scaleX', 'scaleY'], setup: ['scaleX', 'scaleY'], factor: 1 },
  { name: 'shear', channels: ['shearX', 'skew'], setup: ['shearX', 'shearY'], factor: DEGREES },
];

export const CHANNEL_GROUPS = KINDS.map(({ channels }) => channels);

/** The shortest decimal that a runtime reads as the same 32-bit float. */
export function shortFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return Number(value.toPrecision(9));
}

function rounded({ name }: TimelineKind, value: number): number {
  return name === 'scale' ? Number(value.toPrecision(7)) : Number(value.toFixed(DECIMALS));
}

function setupValue(bone: Fields, { name, setup }: TimelineKind, at: number): number {
  return bone.number(setup[at], name === 'scale' ? 1 : 0);
}

/** Writes a bone's setup pose. `isScaled` means that some clip gets scale keys for the bone. */
export function writeSetup(bone: Fields, values: BoneValues, isScaled: boolean): void {
  for (const kind of KINDS) {
    for (const [at, channel] of kind.channels.entries()) {
      const value = rounded(kind, values[channel] * kind.factor);
      if (kind.name === 'scale' && isScaled && Math.abs(value) < MIN_SETUP_SCALE)
        bone.raw[kind.setup[at]] = MIN_SETUP_SCALE;
      else if (value !== rounded(kind, setupValue(bone, kind, at))) bone.raw[kind.setup[at]] = value;
    }
  }
}

/**
 * Replaces a bone's timelines of the track's kind, including the single-axis ones. Default values are written out too,
 * because old Spine versions need them.
 */
export function writeTrack(
  timelines: JsonObject,
  { group, keys, rate }: SolvedTrack,
  { bone, version, duration }: { bone: Fields; version: Version; duration: number },
): void {
  const kind = KINDS[CHANNEL_GROUPS.indexOf(group)];
  const names = kind.name === 'rotate' ? [version < 40 ? 'angle' : 'value'] : ['x', 'y'];
  for (const axis of ['x', 'y']) delete timelines[kind.name + axis];
  timelines[kind.name] = keys.map(({ tick, value, holds }) => {
    const seconds = tick / rate;
    const key: JsonObject = { time: tick > 0 && seconds > duration - TIME_ROUNDING ? duration : shortFloat(seconds) };
    for (const [at, channel] of group.entries()) {
      const [absolute, setup] = [value[channel] * kind.factor, setupValue(bone, kind, at)];
      key[names[at]] = rounded(kind, kind.name === 'scale' ? absolute / setup : absolute - setup);
    }
    return holds ? { ...key, curve: 'stepped' } : key;
  });
}
