// A corridor is the range of values that a channel may take at each sample. Keys are then fitted inside it.
import { clamp, DEGREE, lerp } from '../../rig/geometry.js';
import { type BoneChannel, isScale, type KeyLayout } from '../../rig/solved-ik.js';
import type { Sample } from './clip-samples.js';
import { allowedChanges, allowedSteps, maxSensitivity } from './error-bounds.js';
import type { Kinematics } from './kinematics.js';

/** The limit is this many times wider between frames. Otherwise fast motion would need many keys for each frame. */
export const WIDER_BETWEEN_FRAMES = 8;
/**
 * Between frames, a value lies between the true one and the straight line from frame to frame, give or take this many
 * limits. So keys cannot use the wider limit to wobble.
 */
const WOBBLE = 1.5;
/** Values are rounded to steps that move the art by at most this many limits, where the corridor has room for that. */
const ROUNDING_STEP = 1.5;
/** Pixels for each unit of an angle or a scale. This keeps a joint roughly right even if it moves no art. */
const MIN_SENSITIVITY = 10;
/** The same for a position, which moves its bone by less than a pixel a unit only under a shrunken parent. */
const MIN_POSITION_SENSITIVITY = 0.01;

/** How a file stores a channel: the bone's value is `origin + unit · stored`. */
export interface KeyUnits {
  origin: number;
  unit: number;
}

/** All values are in the file's units, and the lists are indexed by sample. */
export interface Corridor {
  low: Float64Array;
  high: Float64Array;
  exact: Float64Array;
  /** The largest movement of any point for one unit, in pixels. */
  sensitivity: Float64Array;
  /** How many decimals a value usually needs. */
  decimals: number;
}

/** The error that one track may cause. */
export interface Budget {
  /** By sample: the pixels that all tracks together may stray if the sample is a frame. */
  limits: number[];
  /** The fraction of that limit which one channel may use alone. */
  share: number;
}

/** Some channels of one bone, over a clip. */
export interface ChannelSet {
  samples: Sample[];
  kinematics: Kinematics;
  bone: number;
  channels: BoneChannel[];
}

function isPosition(channel: BoneChannel): boolean {
  return channel === 'x' || channel === 'y';
}

function minSensitivity(channel: BoneChannel): number {
  return isPosition(channel) ? MIN_POSITION_SENSITIVITY : MIN_SENSITIVITY;
}

export function keyUnits(channel: BoneChannel, rest: number, { relativeKeys }: KeyLayout): KeyUnits {
  if (!relativeKeys) return { origin: 0, unit: 1 };
  return isScale(channel) ? { origin: 0, unit: rest } : { origin: rest, unit: isPosition(channel) ? 1 : DEGREE };
}

function limitAt({ isFrame }: Sample, limit: number): number {
  return isFrame ? limit : WIDER_BETWEEN_FRAMES * limit;
}

/** Whether the channels can take the values that `valueAt` gives, on every sample. */
export function staysInBudget(
  { samples, kinematics, bone, channels }: ChannelSet,
  { limits, share }: Budget,
  valueAt: (sample: Sample, channel: number) => number,
): boolean {
  const offsets = channels.map((channel) => kinematics.offsetOf(bone, channel));
  const none = channels.map(() => 0);
  return samples.every((sample, at) => {
    const limit = limitAt(sample, limits[at]);
    const values = channels.map((_, channel) => valueAt(sample, channel));
    const misses = values.map((value, channel) => Math.abs(value - sample.exact[offsets[channel]]));
    if (misses.some((miss, channel) => !(miss * minSensitivity(channels[channel]) <= limit))) return false;
    const changes = values.map((value, channel) => value - sample.fitted[offsets[channel]]);
    if (changes.every((change) => Math.abs(change) < 1e-10)) return true;
    const model = kinematics.linearize(sample, bone, channels);
    const isInShare = misses.every((miss, channel) => miss * maxSensitivity(model, channel) <= share * limit);
    return isInShare && allowedSteps(model, none, changes, limit).high >= 1;
  });
}

function limitWobble({ low, high, exact, sensitivity }: Corridor, samples: Sample[], limits: number[]): void {
  const anchors = [...samples.keys()].filter(
    (at) => samples[at].isFrame || samples[at].isJump || samples[at + 1]?.isJump,
  );
  for (const [place, to] of anchors.entries()) {
    const from = anchors[place - 1] ?? to;
    for (let at = from + 1; at <= to; at++) {
      if (samples[at].isFrame) continue;
      const fraction = (samples[at].tick - samples[from].tick) / (samples[to].tick - samples[from].tick);
      const line = lerp(exact[from], exact[to], fraction);
      const margin = (WOBBLE * limits[at]) / sensitivity[at];
      low[at] = clamp(Math.min(line, exact[at]) - margin, low[at], high[at]);
      high[at] = clamp(Math.max(line, exact[at]) + margin, low[at], high[at]);
    }
  }
}

/** The corridor of each channel, given the errors of all other keys. */
export function corridorsOf(
  { samples, kinematics, bone, channels }: ChannelSet,
  budget: Budget,
  units: KeyUnits[],
): Corridor[] {
  const list = (): Float64Array => new Float64Array(samples.length);
  const corridors = channels.map(() => ({
    low: list(),
    high: list(),
    exact: list(),
    sensitivity: list(),
    decimals: 0,
  }));
  const offsets = channels.map((channel) => kinematics.offsetOf(bone, channel));
  for (const [at, sample] of samples.entries()) {
    const limit = limitAt(sample, budget.limits[at]);
    const model = kinematics.linearize(sample, bone, channels);
    const sensitivities = channels.map((name, channel) =>
      Math.max(maxSensitivity(model, channel), minSensitivity(name)),
    );
    const towardsExact = offsets.map((offset) => sample.exact[offset] - sample.fitted[offset]);
    const maxReach = sensitivities.map((sensitivity) => (budget.share * limit) / sensitivity);
    const changes = allowedChanges(model, towardsExact, maxReach, limit);
    for (let channel = 0; channel < channels.length; channel++) {
      const { origin, unit } = units[channel];
      const fitted = sample.fitted[offsets[channel]] - origin;
      const first = (fitted + changes[channel].low) / unit;
      const second = (fitted + changes[channel].high) / unit;
      const corridor = corridors[channel];
      corridor.low[at] = Math.min(first, second);
      corridor.high[at] = Math.max(first, second);
      corridor.exact[at] = (fitted + towardsExact[channel]) / unit;
      corridor.sensitivity[at] = sensitivities[channel] * Math.abs(unit);
    }
  }
  for (const corridor of corridors) {
    limitWobble(corridor, samples, budget.limits);
    const median = corridor.sensitivity.toSorted()[samples.length >> 1];
    corridor.decimals = Math.max(0, Math.ceil(Math.log10(median / (ROUNDING_STEP * budget.limits[0]))));
  }
  return corridors;
}
