import type { Curve } from './clips.js';
import type { Constraint } from './constraints.js';
import type { BoneValues } from './values.js';

export type BoneChannel = keyof BoneValues;

/** Channels that a format keys together, such as x and y. */
export type ChannelGroup = BoneChannel[];

/** The time between two keys. */
export interface TickSpan {
  from: number;
  to: number;
  /** Ticks a second. */
  rate: number;
}

/** The values of a cubic Bézier curve's two handles. Their times lie at about a third and two thirds of the span. */
export type Handles = [number, number];

/** How a format stores Bézier keys. */
export interface CurveLayout {
  /** With 'fractions', all channels of a key share handles that are fractions of the change. */
  handles: 'fractions' | 'values';
  /** The easing that a runtime plays for handles at these fractions. */
  easing(handles: Handles, span: TickSpan): Curve;
  /** How many linear keys take the bytes of one Bézier key with this many channels. */
  cost(channels: number): number;
  /** An armature gets no curves unless they save the bytes of this many linear keys in all. */
  minSaving?: number;
}

/** What kinds of bone key a format's writer can store. */
export interface KeyLayout {
  groups: ChannelGroup[];
  /**
   * - 'frames': keys lie on whole frames, and runtimes show nothing else. A key on a clip's end would lengthen it.
   * - 'tweened-frames': keys lie on whole frames and may be stepped, and runtimes play between the frames too.
   * - 'seconds': keys may be stepped and may lie at any time, which is stored as a 32-bit float.
   */
  timing: 'frames' | 'tweened-frames' | 'seconds';
  /** Keys are offsets from the rest pose, with angles in degrees, or factors of the rest scale. */
  relativeKeys: boolean;
  curves?: CurveLayout;
  /** Rotation is interpolated along the shortest arc. */
  rotatesByShortestArc?: boolean;
  /** The frames on which a track must have a key, because the source's key there carries more, such as an event. */
  requiredFrames?(armature: number, clip: number, bone: number): number[];
}

export interface SolvedKey {
  tick: number;
  /** One for each of the track's channels, in the file's units and already rounded. */
  values: number[];
  /** The key is stepped instead of linear. */
  holds?: boolean;
  /** Makes it a Bézier key. There is one pair for each channel, or only one if the handles are fractions. */
  handles?: Handles[];
}

/** Replaces a bone's own keys on the channels of `group`. */
export interface SolvedTrack {
  bone: number;
  group: ChannelGroup;
  /** The channels of the group that leave the rest pose. The others need no values. */
  channels: ChannelGroup;
  /** Ticks a second. */
  rate: number;
  /** The first key is at tick 0. Without keys, the track only removes the bone's own. */
  keys: SolvedKey[];
}

export interface SolvedArmature {
  /** By bone: the local values that give its solved rest pose. */
  rest: Map<number, BoneValues>;
  /** Indexed by clip. */
  clips: SolvedTrack[][];
  /** The constraints that the keys replace, by index. */
  replaced: Map<number, Constraint>;
}

/** The keys that replace a rig's constraints, indexed by armature. */
export type SolvedIk = SolvedArmature[];

export function isScale(channel: BoneChannel): boolean {
  return channel === 'scaleX' || channel === 'scaleY';
}

/** A relative key's value for a channel. A channel that the track leaves out has the value that changes nothing. */
export function relativeValue({ channels }: SolvedTrack, { values }: SolvedKey, channel: BoneChannel): number {
  return values[channels.indexOf(channel)] ?? Number(isScale(channel));
}
