import type { ConstraintChannel } from './constraints.js';
import type { BoneValues, SlotValues } from './values.js';

export interface Clip {
  name: string;
  /** The length of one pass, in seconds. A pass is one play-through; a looping clip has infinitely many. */
  duration: number;
  /** Absent if the format has no frame rate. */
  fps?: number;
  loops: boolean;
  /** The duration includes the frame on which artists close a loop. That frame may be only a copy of the first. */
  includesClosingFrame?: boolean;
  /** The clock of the actions, events and children. */
  clock: Clock;
  timelines: Timeline[];
  /** By ascending tick. */
  actions: PlayAction[];
  events: ClipEvent[];
  /** Other clips that play inside this one. */
  children: ChildClip[];
  /** The clip is a 1D blend space: its parameter weights the children by their positions. */
  blends?: boolean;
  /** The clip exists to be played by another clip or a slider, so it is baked only when asked for by name. */
  internal?: boolean;
  /** What the user should know before baking this clip. */
  warning?: string;
}

/** Converts seconds to ticks, the unit of key times. */
export interface Clock {
  /** Ticks a second. */
  rate: number;
  /** The ticks that have already elapsed at time 0. */
  offset: number;
  /** Ticks in one pass. */
  period: number;
  /** How many passes are played. May be fractional or infinite. */
  passes: number;
  direction: 'normal' | 'reverse' | 'alternate' | 'alternate-reverse';
  /** What follows the last pass: the values at its end, or the rest values. */
  end: 'hold' | 'rest';
  /** The largest rounding error of a key time in the file, in ticks. A stepped key takes effect that much early. */
  slack?: number;
}

/** Tracks that share a clock. */
export interface Timeline {
  clock: Clock;
  tracks: Track[];
}

export type Track = ValueTrack | DeformTrack | OrderTrack | FlipbookTrack | ResetTrack;

export interface Keyed<Value> {
  /** By ascending tick. The first key's value holds before it, and the last one's after it. */
  keys: Key<Value>[];
  /** The last key only closes the loop, so the final pass ignores that key. */
  closesLoop?: boolean;
  /** The track has no effect before its first key. */
  startsAtFirstKey?: boolean;
}

export interface Key<Value> {
  tick: number;
  value: Value;
  /** The easing from this key to the next. */
  curve: Curve;
}

export type Channel =
  | { target: 'bones'; index: number; channel: keyof BoneValues }
  | { target: 'slots'; index: number; channel: keyof SlotValues }
  | { target: 'constraints'; index: number; channel: ConstraintChannel };

/** Animates one number. The keyed values replace the rest value. */
export type ValueTrack = Channel &
  Keyed<number> & {
    round?: 'nearest' | 'truncate';
    /** The value is clamped to 0..1 where a curve overshoots. */
    clamped?: boolean;
    /** Between keys, the animated angle is wrapped to within half a turn of this angle, as in Spine 3.8 and earlier. */
    wrapsAround?: number;
  };

/** Offsets that are added to the vertex coordinates from index `start` on. The other coordinates do not move. */
export interface Deformation {
  start: number;
  values: number[];
}

export interface DeformTrack extends Keyed<Deformation> {
  target: 'deform';
  index: number;
}

/** Animates the draw order. A key maps slots to positions, and the other slots fill the free positions in order. */
export interface OrderTrack extends Keyed<Map<number, number>> {
  target: 'order';
  /** Reorders only these slots, among the positions that they hold. The keys then index this list. */
  folder?: number[];
}

export const FLIPBOOK_MODES = [
  'hold',
  'once',
  'loop',
  'pingpong',
  'onceReverse',
  'loopReverse',
  'pingpongReverse',
] as const;

/** How a flip-book plays from one key until the next. */
export interface FlipbookPlayback {
  mode: (typeof FLIPBOOK_MODES)[number];
  firstFrame: number;
  ticksPerFrame: number;
}

export interface FlipbookTrack extends Keyed<FlipbookPlayback> {
  target: 'flipbook';
  index: number;
  /** The number of frames in the flip-book. */
  count: number;
}

/** Each key resets a spring constraint to rest. */
export interface ResetTrack extends Keyed<null> {
  target: 'reset';
  index: number;
}

/** An easing curve. It maps the fraction of the time between two keys to the fraction of the change, both 0 to 1. */
export type Curve =
  | { kind: 'hold' | 'linear' | 'cubicInOut' }
  /** A cubic Bézier curve whose x is linear in its parameter. */
  | { kind: 'cubic'; y1: number; y2: number }
  /** A cubic Bézier curve. It is solved exactly, unless the editor stops after a fixed number of Newton steps. */
  | { kind: 'bezier'; x1: number; y1: number; x2: number; y2: number; newtonSteps?: number }
  /**
   * Spine's Bézier curve, approximated by ten chords. In 'valueChords', `y1` and `y2` are values of the track instead
   * of fractions, so the curve can bulge between two equal keys.
   */
  | { kind: 'chords' | 'valueChords'; x1: number; y1: number; x2: number; y2: number }
  /** `quarter` is the editor's approximation of π / 2. */
  | { kind: 'sineIn' | 'sineOut'; quarter: number }
  | { kind: 'sineInOut'; amount: number }
  /** Evenly spaced values, joined by straight lines. */
  | { kind: 'table'; values: number[] }
  /** DragonBones' Bézier spline, approximated by a lookup table of `intervals` straight lines. */
  | { kind: 'tabulated'; segments: EasingSegment[]; intervals: number }
  | { kind: 'steps'; count: number; jumpsAtStart: boolean; jumps: number };

export interface EasingSegment {
  /** The segment applies up to this x. */
  until: number;
  x: [number, number, number, number];
  y: [number, number, number, number];
}

/** Starts a clip in the nested armatures of some slots or, without `slots`, in the clip's own armature. */
export interface PlayAction {
  tick: number;
  clip: string;
  slots?: number[];
}

export interface ClipEvent {
  tick: number;
  name: string;
  kind: 'event' | 'sound';
  bone?: string;
  slot?: string;
  ints?: number[];
  floats?: number[];
  strings?: string[];
  /** The sound file that the event plays, with its volume (0 to 1) and balance (-1 left to 1 right). */
  audio?: string;
  volume?: number;
  balance?: number;
}

export interface ChildClip {
  clip: number;
  /** The child's position in the parent's blend space. */
  position?: number;
  /** The child's normalised time: 0 to 1 over one pass. */
  progress?: Keyed<number>;
  /** Relative to the parent's weight. */
  weight?: Keyed<number>;
  parameter?: Keyed<number>;
}
