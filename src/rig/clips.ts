import type { ConstraintChannel } from './constraints.js';
import type { BoneValues, SlotValues } from './values.js';

export interface Clip {
  name: string;
  /** Seconds of one pass. */
  duration: number;
  /** Absent where the format has none. */
  fps?: number;
  loops: boolean;
  /** Its duration counts the frame on which artists close a loop, so that frame may only repeat the first. */
  includesClosingFrame?: boolean;
  /** Counts the ticks of the actions, events and children. */
  clock: Clock;
  timelines: Timeline[];
  /** By ascending tick. */
  actions: PlayAction[];
  events: ClipEvent[];
  /** Other clips that play inside this one. */
  children: ChildClip[];
  /** Its parameter chooses between the children by their positions. */
  blends?: boolean;
  /** Exists to be played by a clip or a slider, so it is baked only when asked for by name. */
  internal?: boolean;
  /** What the user should know before baking this clip. */
  warning?: string;
}

/** Turns seconds into ticks, the unit in which keys are placed. */
export interface Clock {
  /** Ticks a second. */
  rate: number;
  /** Ticks already run at time 0. */
  offset: number;
  /** Ticks in one pass. */
  period: number;
  /** May be fractional, or infinite. */
  passes: number;
  direction: 'normal' | 'reverse' | 'alternate' | 'alternate-reverse';
  /** What follows the last pass: the values at its end, or the rest values. */
  end: 'hold' | 'rest';
  /** By how many ticks the file may have rounded a time. A switch counts as reached that much early. */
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
  /** The last key only closes the loop, so the final pass ignores it. */
  closesLoop?: boolean;
  /** Before its first key it does nothing. */
  startsAtFirstKey?: boolean;
}

export interface Key<Value> {
  tick: number;
  value: Value;
  /** Leads from this key to the next. */
  curve: Curve;
}

export type Channel =
  | { target: 'bones'; index: number; channel: keyof BoneValues }
  | { target: 'slots'; index: number; channel: keyof SlotValues }
  | { target: 'constraints'; index: number; channel: ConstraintChannel };

/** Its values replace the rest value. */
export type ValueTrack = Channel &
  Keyed<number> & {
    round?: 'nearest' | 'truncate';
    /** A curve may not take the value past 0 or 1. */
    clamped?: boolean;
    /** Between keys, the angle is kept within half a turn of this one. */
    wrapsAround?: number;
  };

/** Numbers added to the coordinates from `start` on; all others stay. */
export interface Deformation {
  start: number;
  values: number[];
}

export interface DeformTrack extends Keyed<Deformation> {
  target: 'deform';
  index: number;
}

/** Each key maps slots to places in the draw order; the other slots fill the free places in their own order. */
export interface OrderTrack extends Keyed<Map<number, number>> {
  target: 'order';
  /** Orders only these slots, among the places that they hold. The keys then count within this list. */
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

/** How a flip-book runs from a key on. */
export interface FlipbookRun {
  mode: (typeof FLIPBOOK_MODES)[number];
  firstFrame: number;
  ticksPerFrame: number;
}

export interface FlipbookTrack extends Keyed<FlipbookRun> {
  target: 'flipbook';
  index: number;
  /** How many frames it runs through. */
  count: number;
}

/** Passing a key brings a spring constraint to rest. */
export interface ResetTrack extends Keyed<null> {
  target: 'reset';
  index: number;
}

/** Maps the share of time between two keys to the share of the change, both from 0 to 1. */
export type Curve =
  | { kind: 'hold' | 'linear' | 'cubicInOut' }
  /** A Bézier curve whose x runs evenly. */
  | { kind: 'cubic'; y1: number; y2: number }
  /** Solved exactly, unless the editor stops after a fixed number of Newton steps. */
  | { kind: 'bezier'; x1: number; y1: number; x2: number; y2: number; newtonSteps?: number }
  /**
   * A Bézier curve, read along its ten chords. The y of 'valueChords' are values of the track, not shares, so it
   * can bulge between two equal keys.
   */
  | { kind: 'chords' | 'valueChords'; x1: number; y1: number; x2: number; y2: number }
  /** `quarter` is the editor's idea of a quarter turn. */
  | { kind: 'sineIn' | 'sineOut'; quarter: number }
  | { kind: 'sineInOut'; amount: number }
  /** Evenly spaced values, joined by straight lines. */
  | { kind: 'table'; values: number[] }
  /** Bézier pieces, read through a table of `intervals` straight lines. */
  | { kind: 'tabulated'; pieces: BezierPiece[]; intervals: number }
  | { kind: 'steps'; count: number; jumpsAtStart: boolean; jumps: number };

export interface BezierPiece {
  /** The piece serves up to this x. */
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
  /** The sound file that it plays, with its volume (0 to 1) and balance (-1 left to 1 right). */
  audio?: string;
  volume?: number;
  balance?: number;
}

export interface ChildClip {
  clip: number;
  /** Where the child lies along the parent's parameter. */
  position?: number;
  /** 0 to 1 through one pass of the child. */
  progress?: Keyed<number>;
  /** Relative to the parent's weight. */
  weight?: Keyed<number>;
  parameter?: Keyed<number>;
}
