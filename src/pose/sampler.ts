import type { Clip } from '../rig/clips.js';
import { restValue } from '../rig/rest.js';
import type { Armature } from '../rig/rig.js';
import { flattenBlendTree } from './blend-tree.js';
import { readClock, snapToInteger } from './clock.js';
import { valueAt } from './keyframes.js';
import { type LocalPose, mutableChannels, restLocalPose } from './local-pose.js';
import { withoutNoOpTracks } from './no-op-tracks.js';
import { addDeform, applyTrack } from './tracks.js';

/** A looping clip that plays on top of another, like an animation layer. */
export interface Overlay {
  clip: Clip;
  /** The loop's period, in seconds. */
  period: number;
}

const SUMMED_IN_SLOTS = new Set(['opacity', 'z']);

/** Applies a blend tree. The weighted sum of its clips replaces the channels that they key. */
function applyBlendTree(localPose: LocalPose, clip: Clip, seconds: number): void {
  const { armature } = localPose;
  const deforms = new Map<number, Float64Array>();
  /** For the values of each bone or slot: the channels whose sum has been started. */
  const startedSums = new Map<object, Set<string>>();
  for (const { timeline, moment, weight } of flattenBlendTree(armature, clip, seconds)) {
    for (const track of timeline.tracks) {
      if (track.target === 'deform') {
        deforms.set(track.index, addDeform(deforms.get(track.index), track, moment, weight));
      } else if (track.target === 'bones' || (track.target === 'slots' && SUMMED_IN_SLOTS.has(track.channel))) {
        const values = mutableChannels(localPose, track);
        const channels = startedSums.get(values) ?? new Set();
        // A bone's transform blends as offsets from rest. The other channels are plain weighted sums.
        const base = track.target === 'bones' && track.channel !== 'alpha' ? restValue(armature, track) : 0;
        const total =
          (channels.has(track.channel) ? values[track.channel] : base) + weight * (valueAt(track, moment) - base);
        values[track.channel] = track.channel === 'alpha' || track.channel === 'opacity' ? Math.min(1, total) : total;
        startedSums.set(values, channels.add(track.channel));
      } else applyTrack(localPose, track, moment);
    }
  }
  for (const [index, deform] of deforms) localPose.deforms.set(index, deform);
}

/** `earlierPasses` is the number of passes that were played before `seconds` started from 0. */
function applyClip(localPose: LocalPose, clip: Clip, seconds: number, earlierPasses: number): void {
  if (clip.children.length > 0) {
    applyBlendTree(localPose, clip, seconds);
    return;
  }
  for (const { clock, tracks } of clip.timelines) {
    const moment = readClock(clock, seconds);
    if (!moment) continue;
    moment.pass += earlierPasses;
    for (const track of tracks) applyTrack(localPose, track, moment);
  }
}

/**
 * Samples a clip into a local pose; without a clip, gives the rest pose. An overlay replaces the channels that it keys.
 */
export function sampleClip(
  armature: Armature,
  clip: Clip | undefined,
  seconds: number,
  overlays: readonly Overlay[] = [],
): LocalPose {
  const localPose = restLocalPose(armature);
  if (clip) applyClip(localPose, withoutNoOpTracks(armature, clip), seconds, 0);
  for (const { clip: overlay, period } of overlays) {
    const passes = period > 0 ? Math.floor(snapToInteger(seconds / period)) : 0;
    applyClip(localPose, overlay, Math.max(0, seconds - passes * period), passes);
  }
  return localPose;
}
