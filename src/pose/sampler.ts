import type { Clip } from '../rig/clips.js';
import { channelsOf, restValue } from '../rig/rest.js';
import type { Armature } from '../rig/rig.js';
import { blendClips } from './blend.js';
import { readClock, snap, valueAt } from './clock.js';
import { restSample, type Sample } from './sample.js';
import { addDeform, applyTrack } from './tracks.js';

/** A clip that plays on top of another, over and over. */
export interface Overlay {
  clip: Clip;
  /** Seconds after which it starts again. */
  period: number;
}

/** Channels whose blend is a plain weighted sum; the others of a bone are sums of departures from rest. */
const SUMMED = new Set(['alpha:bones', 'opacity:slots', 'z:slots']);

/** The clips inside this one add up among themselves, and the sum replaces what they key. */
function applyBlend(sample: Sample, armature: Armature, clip: Clip, seconds: number): void {
  const begun = new Set<string>();
  const isFirst = (name: string): boolean => begun.size < begun.add(name).size;
  for (const { timeline, moment, weight } of blendClips(armature, clip, seconds)) {
    for (const track of timeline.tracks) {
      if (track.target === 'deform') {
        const before = isFirst(`deform${track.index}`) ? undefined : sample.deforms.get(track.index);
        sample.deforms.set(track.index, addDeform(before ?? [], track, moment, weight));
      } else if (track.target === 'bones' || track.target === 'slots') {
        const values = channelsOf(sample[track.target][track.index]);
        const kind = `${track.channel}:${track.target}`;
        const before = isFirst(kind + track.index) ? undefined : values[track.channel];
        if (SUMMED.has(kind)) {
          const total = (before ?? 0) + weight * valueAt(track, moment);
          values[track.channel] = track.channel === 'z' ? total : Math.min(1, total);
        } else if (track.target === 'bones') {
          const rest = restValue(armature, track);
          values[track.channel] = (before ?? rest) + weight * (valueAt(track, moment) - rest);
        } else applyTrack(sample, track, moment);
      } else applyTrack(sample, track, moment);
    }
  }
}

/** `earlierPasses` were played before `seconds` began to count. */
function applyClip(sample: Sample, armature: Armature, clip: Clip, seconds: number, earlierPasses = 0): void {
  if (clip.children.length > 0) {
    applyBlend(sample, armature, clip, seconds);
    return;
  }
  for (const { clock, tracks } of clip.timelines) {
    const moment = readClock(clock, seconds);
    if (!moment) continue;
    moment.pass += earlierPasses;
    for (const track of tracks) applyTrack(sample, track, moment);
  }
}

/** Without a clip, the rest values. What an overlay keys replaces the value beneath. */
export function sampleClip(
  armature: Armature,
  clip: Clip | undefined,
  seconds: number,
  overlays: readonly Overlay[] = [],
): Sample {
  const sample = restSample(armature);
  if (clip) applyClip(sample, armature, clip, seconds);
  for (const { clip: overlay, period } of overlays) {
    const passes = period > 0 ? Math.floor(snap(seconds / period)) : 0;
    applyClip(sample, armature, overlay, Math.max(0, seconds - passes * period), passes);
  }
  return sample;
}
