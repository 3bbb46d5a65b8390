import type { Transform } from './geometry.js';

/** Channels that share their keys. */
export type ChannelGroup = (keyof Transform)[];

/** How a file keys its bones. */
export interface KeyLayout {
  groups: ChannelGroup[];
  /** A key may stand on the tick at which a pass ends. Otherwise that would lengthen the clip. */
  keysEnd: boolean;
}

/** Keys joined by straight lines. Of their values, only the group's channels count. */
export interface SolvedTrack {
  bone: number;
  group: ChannelGroup;
  /** The first is at tick 0. The values replace the rest values. */
  keys: { tick: number; value: Transform }[];
}

export interface SolvedArmature {
  /** By bone: the local transform that gives its solved rest pose. */
  rest: Map<number, Transform>;
  /** For each clip. A track stands in for the bone's own keys on its channels. */
  clips: SolvedTrack[][];
}

/** What replaces IK: an entry for each armature of the rig. */
export type SolvedIk = SolvedArmature[];
