import type { BoneValues } from './values.js';

/** Channels that a format keys together, such as x and y. */
export type ChannelGroup = (keyof BoneValues)[];

/** What kinds of bone key a format's writer can store. */
export interface KeyLayout {
  groups: ChannelGroup[];
  /** A key may lie on the last tick of a pass. In other formats such a key would lengthen the clip. */
  keysEnd: boolean;
  /** A key may lie between frames, and may be stepped. */
  keysBetweenFrames?: boolean;
  /** Rotation is interpolated along the shortest arc. */
  rotatesByShortestArc?: boolean;
  /** A joint's scale may be raised to this minimum if its children cannot be keyed under a smaller scale. */
  minScale?: number;
  /**
   * Only bone matrices move the art: there are no lattices, pivots or nested armatures. The error of a bake can then be
   * measured on each bone's bounding box.
   */
  artFollowsBonesOnly?: boolean;
}

export interface SolvedKey {
  tick: number;
  /** Absolute local values, not offsets from rest. Only the channels of the track's group are used. */
  value: BoneValues;
  /** The key is stepped instead of linear. */
  holds?: boolean;
}

export interface SolvedTrack {
  bone: number;
  group: ChannelGroup;
  /** Ticks a second. */
  rate: number;
  /** The first key is at tick 0. */
  keys: SolvedKey[];
}

export interface SolvedArmature {
  /** By bone: the local values that give its solved rest pose. */
  rest: Map<number, BoneValues>;
  /** Indexed by clip. A track replaces the bone's own keys on the channels of its group. */
  clips: SolvedTrack[][];
  /** The indexes of the constraints that the keys replace. */
  replaced: Set<number>;
}

/** The keys that replace a rig's constraints, indexed by armature. */
export type SolvedIk = SolvedArmature[];
