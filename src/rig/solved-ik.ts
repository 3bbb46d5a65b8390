import type { Transform } from './geometry.js';

/** One key of a straight-line track. */
export interface SolvedKey {
  tick: number;
  /** One for each of the track's channels. They replace the rest values. */
  values: number[];
}

/** Channels that share their keys. */
export const CHANNEL_GROUPS = {
  translate: ['x', 'y'],
  rotate: ['rotation', 'skew'],
  scale: ['scaleX', 'scaleY'],
} as const;

export type ChannelGroup = keyof typeof CHANNEL_GROUPS;

export interface SolvedTrack {
  bone: number;
  group: ChannelGroup;
  keys: SolvedKey[];
}

export interface SolvedArmature {
  /** By bone: the local transform that gives its solved rest pose. */
  rest: Map<number, Transform>;
  /** For each clip. A track stands in for the bone's own track of that group. */
  clips: SolvedTrack[][];
}

/** What replaces IK: an entry for each armature of the rig. */
export type SolvedIk = SolvedArmature[];
