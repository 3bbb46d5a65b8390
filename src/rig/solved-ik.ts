import type { BoneValues } from './values.js';

/** Channels that share their keys. */
export type ChannelGroup = (keyof BoneValues)[];

/** How a file keys its bones. */
export interface KeyLayout {
  groups: ChannelGroup[];
  /** A key may stand on the tick at which a pass ends. Otherwise that would lengthen the clip. */
  keysEnd: boolean;
  /** A key may stand at any time, and may hold its value until the next. */
  keysBetweenFrames?: boolean;
  /** From one key to the next, a bone turns the short way. */
  turnsShortWay?: boolean;
  /** A joint's scale may be raised to this, if its children cannot be keyed under a smaller one. */
  minScale?: number;
  /** Art follows its bones' matrices alone, with no lattices, pivots or nested armatures. So boxes can stand in for it. */
  artFollowsBonesOnly?: boolean;
}

export interface SolvedKey {
  tick: number;
  /** It replaces the rest values. Only the channels of the track's group count. */
  value: BoneValues;
  /** The value stays until the next key, instead of moving towards it in a straight line. */
  holds?: boolean;
}

export interface SolvedTrack {
  bone: number;
  group: ChannelGroup;
  /** Ticks a second. */
  rate: number;
  /** The first is at tick 0. */
  keys: SolvedKey[];
}

export interface SolvedArmature {
  /** By bone: the local values that give its solved rest pose. */
  rest: Map<number, BoneValues>;
  /** For each clip. A track stands in for the bone's own keys on its channels. */
  clips: SolvedTrack[][];
  /** The indexes of the constraints that the keys replace. */
  replaced: Set<number>;
}

/** What replaces constraints: an entry for each armature of the rig. */
export type SolvedIk = SolvedArmature[];
