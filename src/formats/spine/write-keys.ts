import { DEGREE, round } from '../../rig/geometry.js';
import {
  type ChannelGroup,
  type CurveLayout,
  isScale,
  relativeValue,
  type SolvedKey,
  type SolvedTrack,
  type TickSpan,
} from '../../rig/solved-ik.js';
import type { BoneValues } from '../../rig/values.js';
import type { Fields, JsonObject } from '../../support/json.js';
import type { Version } from './version.js';

const SETUP_DECIMALS = 4;
/** The times of a curve's handles up to Spine 3.8, as fractions of the span. */
const HANDLE_FRACTIONS = [0.33, 0.67];
/** A runtime expands each curve into 18 numbers as it loads. Under about a kilobyte, the saving is not worth that. */
const MIN_CURVE_SAVING = 40;

interface TimelineKind {
  name: string;
  channels: ChannelGroup;
  /** The names of the bone's setup fields for those channels. */
  setup: string[];
  /** The file's unit, in the channel's. */
  unit: number;
}

const KINDS: TimelineKind[] = [
  { name: 'rotate', channels: ['rotation'], setup: ['rotation'], unit: DEGREE },
  { name: 'translate', channels: ['x', 'y'], setup: ['x', 'y'], unit: 1 },
  { name: 'scale', channels: ['scaleX', 'scaleY'], setup: ['scaleX', 'scaleY'], unit: 1 },
  { name: 'shear', channels: ['shearX', 'skew'], setup: ['shearX', 'shearY'], unit: DEGREE },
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

export function writeSetup(bone: Fields, values: BoneValues): void {
  for (const { channels, setup, unit } of KINDS) {
    for (const [at, channel] of channels.entries()) {
      const rounded = (value: number): number =>
        isScale(channel) ? Number(value.toPrecision(7)) : round(value, SETUP_DECIMALS);
      const [value, fallback] = [rounded(values[channel] / unit), Number(isScale(channel))];
      if (value !== rounded(bone.number(setup[at], fallback)))
        bone.raw[setup[at]] = value === fallback ? undefined : value;
    }
  }
}

/** The times of a curve's handles from Spine 4.0 on, in seconds, with as few decimals as keeps them near the thirds. */
function handleTimes({ from, to, rate }: TickSpan): number[] {
  const [start, length] = [from / rate, (to - from) / rate];
  const decimals = Math.max(0, Math.ceil(Math.log10(8 / length)));
  return [1 / 3, 2 / 3].map((fraction) => round(start + fraction * length, decimals));
}

/** The costs are ratios of a binary's bytes. In JSON from Spine 4.0 on, they are those that gave the least gzipped bytes. */
export function curveLayout(version: Version, asBinary: boolean): CurveLayout {
  if (version < 40) {
    const [x1, x2] = HANDLE_FRACTIONS;
    return {
      handles: 'fractions',
      easing: ([y1, y2]) => ({ kind: 'chords', x1, y1, x2, y2 }),
      cost: (channels) => (channels > 1 ? 2.3 : 2.8),
      minSaving: MIN_CURVE_SAVING,
    };
  }
  return {
    handles: 'values',
    easing([y1, y2], span) {
      const [x1, x2] = handleTimes(span).map((seconds) => (seconds * span.rate - span.from) / (span.to - span.from));
      return { kind: 'chords', x1, y1, x2, y2 };
    },
    cost: (channels) => (asBinary ? (5 + 20 * channels) / (5 + 4 * channels) : 2.6 + 0.4 * channels),
    minSaving: MIN_CURVE_SAVING,
  };
}

function curveFields({ tick, holds, handles }: SolvedKey, next: SolvedKey, rate: number, version: Version): JsonObject {
  if (holds) return { curve: 'stepped' };
  if (!handles) return {};
  const [x1, x2] = version < 40 ? HANDLE_FRACTIONS : handleTimes({ from: tick, to: next.tick, rate });
  const curve = handles.flatMap(([y1, y2]) => [x1, y1, x2, y2]);
  return version === 38 ? { curve: curve[0], c2: curve[1], c3: curve[2], c4: curve[3] } : { curve };
}

/** Replaces a bone's timelines of the track's kind, including the single-axis ones. */
export function writeTrack(timelines: JsonObject, track: SolvedTrack, version: Version, duration: number): void {
  const { group, channels, keys, rate } = track;
  const kind = KINDS[CHANNEL_GROUPS.indexOf(group)].name;
  for (const axis of ['', 'x', 'y']) delete timelines[kind + axis];
  if (keys.length === 0) return;
  // Timelines of one axis exist from Spine 4.0 on.
  const written = version >= 40 ? channels : group;
  const axis = written.length < group.length ? 'xy'[group.indexOf(written[0])] : '';
  const names = written.length > 1 ? ['x', 'y'] : [version < 40 ? 'angle' : 'value'];
  // Spine 3.7 and earlier need every field.
  const unlessDefault = (value: number, fallback: number): number | undefined =>
    version >= 38 && value === fallback ? undefined : value;
  timelines[kind + axis] = keys.map((key, at) => {
    const fields: JsonObject = { time: unlessDefault(Math.min(shortFloat(key.tick / rate), duration), 0) };
    for (const [place, channel] of written.entries())
      fields[names[place]] = unlessDefault(relativeValue(track, key, channel), Number(isScale(channel)));
    return { ...fields, ...curveFields(key, keys[at + 1], rate, version) };
  });
}
