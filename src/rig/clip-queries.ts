import type { Clip, Track } from './clips.js';
import type { ChannelGroup } from './solved-ik.js';

export function tracksOf({ timelines }: Clip): Track[] {
  return timelines.flatMap(({ tracks }) => tracks);
}

/** Makes a test of whether the clip keys any of a bone's channels in `group`. */
export function keyedGroupTest(clip: Clip): (bone: number, group: ChannelGroup) => boolean {
  const keyed = new Set(
    tracksOf(clip).flatMap((track) => (track.target === 'bones' ? `${track.index} ${track.channel}` : [])),
  );
  return (bone, group) => group.some((channel) => keyed.has(`${bone} ${channel}`));
}
