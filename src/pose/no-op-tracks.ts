import type { Clip, Track } from '../rig/clips.js';
import { restValue } from '../rig/rest.js';
import type { Armature } from '../rig/rig.js';
import { getOrCreate } from '../support/get-or-create.js';

/** Whether a track gives the rest value at all times. A 'valueChords' curve can leave that value between equal keys. */
function isNoOp(armature: Armature, track: Track): boolean {
  if (!('channel' in track) || track.round || track.clamped || track.wrapsAround !== undefined) return false;
  const rest = restValue(armature, track);
  return track.keys.every(({ value, curve }) => value === rest && curve.kind !== 'valueChords');
}

function prune(armature: Armature, clip: Clip): Clip {
  const animated = new Set<string>();
  const isNeeded = (track: Track): boolean => {
    const channel = 'channel' in track ? `${track.target} ${track.index} ${track.channel}` : '';
    // A no-op track is still needed if it overrides an earlier track on the same channel.
    if (!animated.has(channel) && isNoOp(armature, track)) return false;
    animated.add(channel);
    return true;
  };
  return {
    ...clip,
    timelines: clip.timelines.map(({ clock, tracks }) => ({ clock, tracks: tracks.filter(isNeeded) })),
  };
}

/** Armatures with different rest values may share a clip. */
const pruned = new WeakMap<Armature, WeakMap<Clip, Clip>>();

/** The clip without the tracks that only repeat rest values. Editors key whole bones, so that is often half of them. */
export function withoutNoOpTracks(armature: Armature, clip: Clip): Clip {
  if (clip.children.length > 0) return clip;
  const clips = getOrCreate(pruned, armature, () => new WeakMap());
  return getOrCreate(clips, clip, () => prune(armature, clip));
}
