import type { Clip, Deformation, DeformTrack, Track, ValueTrack } from '../rig/clips.js';
import type { IkValues } from '../rig/constraints.js';
import { channelsOf } from '../rig/rest.js';
import type { Armature, BoneValues, SlotValues } from '../rig/rig.js';
import { blendClips } from './blend.js';
import { type Moment, readClock, spanAt, valueAt } from './clock.js';

/** The local values of an armature at one time, before anything is solved. */
export interface Sample {
  bones: BoneValues[];
  slots: SlotValues[];
  ik: IkValues[];
  /** Sparse: a number that is missing is 0. */
  deforms: Map<number, number[]>;
  order?: Map<number, number>;
}

/** Channels whose blend is a plain weighted sum; the others of a bone are sums of departures from rest. */
const SUMMED = new Set(['alpha:bones', 'opacity:slots', 'z:slots']);

function restSample({ bones, slots, ik }: Armature): Sample {
  return {
    bones: bones.map(({ rest }) => ({ ...rest })),
    slots: slots.map(({ rest }) => ({ ...rest })),
    ik: ik.map(({ rest }) => ({ ...rest })),
    deforms: new Map(),
  };
}

function roundedValue(track: ValueTrack, moment: Moment): number {
  const value = valueAt(track, moment);
  if (track.round === undefined) return value;
  return track.round === 'nearest' ? Math.floor(value + 0.5) : Math.trunc(value);
}

function addDeformation(total: number[], { start, values }: Deformation, weight: number): void {
  if (weight === 0) return;
  while (total.length < start + values.length) total.push(0);
  for (let i = 0; i < values.length; i++) total[start + i] += values[i] * weight;
}

function addDeform(sample: Sample, track: DeformTrack, moment: Moment, weight: number): void {
  const total = sample.deforms.get(track.index) ?? [];
  const { from, to, amount } = spanAt(track, moment);
  addDeformation(total, from.value, weight * (1 - amount));
  addDeformation(total, to.value, weight * amount);
  sample.deforms.set(track.index, total);
}

function setTrack(sample: Sample, track: Track, moment: Moment): void {
  if (track.target === 'order') sample.order = spanAt(track, moment).from.value;
  else if (track.target === 'deform') addDeform(sample, track, moment, 1);
  else channelsOf(sample[track.target][track.index])[track.channel] = roundedValue(track, moment);
}

function sampleBlend(armature: Armature, clip: Clip, seconds: number): Sample {
  const sample = restSample(armature);
  const begun = new Set<string>();
  for (const { timeline, moment, weight } of blendClips(armature, clip, seconds)) {
    for (const track of timeline.tracks) {
      if (track.target === 'deform') addDeform(sample, track, moment, weight);
      else if (track.target === 'order') setTrack(sample, track, moment);
      else {
        const values = channelsOf(sample[track.target][track.index]);
        const kind = `${track.channel}:${track.target}`;
        if (SUMMED.has(kind)) {
          const total = (begun.has(kind + track.index) ? values[track.channel] : 0) + weight * valueAt(track, moment);
          values[track.channel] = track.channel === 'z' ? total : Math.min(1, total);
          begun.add(kind + track.index);
        } else if (track.target === 'bones') {
          values[track.channel] += weight * (valueAt(track, moment) - armature.bones[track.index].rest[track.channel]);
        } else setTrack(sample, track, moment);
      }
    }
  }
  return sample;
}

/** Without a clip, the rest values. */
export function sampleClip(armature: Armature, clip: Clip | undefined, seconds: number): Sample {
  if (clip?.children.length) return sampleBlend(armature, clip, seconds);
  const sample = restSample(armature);
  for (const { clock, tracks } of clip?.timelines ?? []) {
    const moment = readClock(clock, seconds);
    if (moment) for (const track of tracks) setTrack(sample, track, moment);
  }
  return sample;
}
