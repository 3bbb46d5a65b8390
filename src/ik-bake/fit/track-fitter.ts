import { round } from '../../rig/geometry.js';
import { type BoneChannel, type ChannelGroup, type Handles, isScale, type SolvedTrack } from '../../rig/solved-ik.js';
import type { BoneValues } from '../../rig/values.js';
import type { Sample } from './clip-samples.js';
import {
  type Budget,
  type ChannelSet,
  corridorsOf,
  type KeyUnits,
  keyUnits,
  staysInBudget,
  WIDER_BETWEEN_FRAMES,
} from './corridors.js';
import { fitKeys, spanPlayer, type TrackFit } from './fit-keys.js';
import type { FittedKey } from './fit-line.js';
import { type ClipContext, trackProblem } from './track-problem.js';

/** A change of a channel below this is rounding noise. */
const UNCHANGED = 1e-7;
/** Scale keys multiply the rest scale, which therefore may not be 0. */
export const MIN_REST_SCALE = 1e-6;
/** What each further channel adds to the bytes of a key with one channel, as a fraction of those. */
const COST_OF_CHANNEL = 0.35;

/** One channel group of one joint. */
export interface TrackTarget {
  bone: number;
  group: ChannelGroup;
  sourceRest: BoneValues;
  bakedRest: BoneValues;
  /** The source clip has keys of its own on the group. */
  hasOwnKeys: boolean;
  requiredFrames: number[];
}

/** Whether the constraints change the group, at rest or in the clip. Other groups keep their keys. */
export function isMoved(
  { bone, group, sourceRest, bakedRest }: TrackTarget,
  { samples, kinematics }: ClipContext,
): boolean {
  return group.some((channel) => {
    const at = kinematics.offsetOf(bone, channel);
    const isMovedAtRest = Math.abs(sourceRest[channel] - bakedRest[channel]) > UNCHANGED;
    return isMovedAtRest || samples.some(({ exact, keyed }) => Math.abs(exact[at] - keyed[at]) > UNCHANGED);
  });
}

/** Finds ever cheaper keys for one track, and keeps the samples' fitted values in step with them. */
export class TrackFitter {
  /** What the keys cost, in linear keys of one channel. */
  cost = Infinity;
  private channels: BoneChannel[];
  /** Without a fit, the track has no keys or the source's own. */
  private fit?: TrackFit;
  private keepsOwnKeys = false;

  constructor(
    private readonly target: TrackTarget,
    private readonly context: ClipContext,
  ) {
    this.channels = target.group;
  }

  /** How many linear keys' worth the track's curves save. */
  get curveSaving(): number {
    return this.fit?.curveSaving ?? 0;
  }

  /** Tries no keys, then the source's own keys, then new keys on as few channels as it takes. */
  improve(budget: Budget, usesCurves: boolean): void {
    if (this.cost === 0) return;
    const { target } = this;
    this.dropChannels(budget);
    if (this.channels.length === 0 && target.requiredFrames.length === 0) {
      [this.cost, this.fit] = [0, undefined];
    } else if (target.hasOwnKeys && this.adopt(target.group, budget, (sample, name) => this.ownValue(sample, name))) {
      [this.cost, this.fit, this.keepsOwnKeys] = [0, undefined, true];
    } else {
      if (this.channels.length === 0) this.channels = target.group.slice(0, 1);
      this.refit(budget, usesCurves);
    }
  }

  /**
   * Where keys lie on frames, a curve may follow its own bone well while a child cannot follow at all. Their errors then
   * no longer cancel. So each curve under which the art strays past the limit is flattened, as far as that helps.
   */
  flattenHarmfulCurves(): void {
    const { samples, kinematics, tolerance } = this.context;
    const keys = this.fit?.keys ?? [];
    for (const [at, key] of keys.entries()) {
      const [from, handles] = [keys[at - 1], key.handles?.[0]];
      const between = handles ? samples.slice(from.sample + 1, key.sample) : [];
      if (!handles || between.some(({ isFrame }) => isFrame)) continue;
      const errorWith = (to: FittedKey): number => {
        this.apply([from, to]);
        return Math.max(0, ...between.map((sample) => kinematics.fittedError(sample, this.target.bone)));
      };
      if (errorWith(key) <= WIDER_BETWEEN_FRAMES * tolerance) continue;
      const halved: Handles = [round((handles[0] + 1 / 3) / 2, 2), round((handles[1] + 2 / 3) / 2, 2)];
      const choices = [key, { ...key, handles: [halved] }, { ...key, handles: undefined }];
      const errors = choices.map(errorWith);
      keys[at] = choices[errors.indexOf(Math.min(...errors))] ?? key;
      this.apply([from, keys[at]]);
    }
  }

  /** Undefined if the source's own keys, or their absence, stay as they are. */
  result(): SolvedTrack | undefined {
    const { bone, group, hasOwnKeys } = this.target;
    const { keyTicks, rate } = this.context;
    if (this.keepsOwnKeys || (!this.fit && !hasOwnKeys)) return undefined;
    const keys = (this.fit?.keys ?? []).map(({ sample, values }, at, all) => {
      const { isStep, handles } = all[at + 1] ?? {};
      return { tick: keyTicks[sample], values, holds: isStep, handles };
    });
    return { bone, group, channels: this.channels, rate, keys };
  }

  private channelSet(channels: BoneChannel[]): ChannelSet {
    const { samples, kinematics } = this.context;
    return { samples, kinematics, bone: this.target.bone, channels };
  }

  /** Gives the channels these values if they stay in the budget, and says whether they did. */
  private adopt(
    channels: BoneChannel[],
    budget: Budget,
    valueAt: (sample: Sample, name: BoneChannel) => number,
  ): boolean {
    const { samples, kinematics } = this.context;
    if (!staysInBudget(this.channelSet(channels), budget, (sample, at) => valueAt(sample, channels[at]))) return false;
    for (const channel of channels) {
      const at = kinematics.offsetOf(this.target.bone, channel);
      for (const sample of samples) sample.fitted[at] = valueAt(sample, channel);
    }
    return true;
  }

  private dropChannels(budget: Budget): void {
    const { bakedRest } = this.target;
    const needed = this.channels.filter((channel) => !this.adopt([channel], budget, () => bakedRest[channel]));
    // The earlier keys have values for the dropped channels, so the next fit must replace them.
    if (needed.length < this.channels.length) [this.channels, this.cost, this.fit] = [needed, Infinity, undefined];
  }

  /** What the source's own keys give once the rest pose has changed. NaN if the samples cannot tell. */
  private ownValue({ keyed }: Sample, channel: BoneChannel): number {
    const { bone, sourceRest, bakedRest } = this.target;
    const value = keyed[this.context.kinematics.offsetOf(bone, channel)];
    if (!this.context.layout.relativeKeys || sourceRest[channel] === bakedRest[channel]) return value;
    return isScale(channel)
      ? (value / sourceRest[channel]) * bakedRest[channel]
      : value - sourceRest[channel] + bakedRest[channel];
  }

  private refit(budget: Budget, usesCurves: boolean): void {
    const { channels, target } = this;
    const { samples, kinematics, tolerance } = this.context;
    const corridors = corridorsOf(this.channelSet(channels), budget, this.units());
    const problem = trackProblem(this.context, {
      channels,
      corridors,
      requiredFrames: target.requiredFrames,
      usesCurves,
    });
    const fit = fitKeys(problem);
    const cost = fit.cost * (1 + COST_OF_CHANNEL * (channels.length - 1));
    if (this.fit && (cost >= this.cost || fit.excess > tolerance)) return;
    [this.fit, this.cost] = [fit, cost];
    this.apply(fit.keys);
    for (const [channel, { origin, unit }] of this.units().entries()) {
      const { sample: last, values } = fit.keys[fit.keys.length - 1];
      const offset = kinematics.offsetOf(target.bone, channels[channel]);
      for (const sample of samples.slice(last)) sample.fitted[offset] = origin + unit * values[channel];
    }
  }

  /** Writes what a run of keys gives into the samples, from the first key to the last. */
  private apply(keys: FittedKey[]): void {
    const { samples, kinematics } = this.context;
    for (const [channel, { origin, unit }] of this.units().entries()) {
      const offset = kinematics.offsetOf(this.target.bone, this.channels[channel]);
      samples[keys[0].sample].fitted[offset] = origin + unit * keys[0].values[channel];
      for (let at = 1; at < keys.length; at++) {
        const valueAt = spanPlayer(this.context, keys[at - 1], keys[at], channel);
        for (let sample = keys[at - 1].sample + 1; sample <= keys[at].sample; sample++)
          samples[sample].fitted[offset] = origin + unit * valueAt(sample);
      }
    }
  }

  private units(): KeyUnits[] {
    return this.channels.map((channel) => {
      const rest = this.target.bakedRest[channel];
      const keyable = isScale(channel) && Math.abs(rest) < MIN_REST_SCALE ? MIN_REST_SCALE : rest;
      return keyUnits(channel, keyable, this.context.layout);
    });
  }
}
