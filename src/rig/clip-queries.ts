import type { Clip, Track } from './clips.js';

export function tracksOf({ timelines }: Clip): Track[] {
  return timelines.flatMap(({ tracks }) => tracks);
}
