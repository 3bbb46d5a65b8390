import type { Transform } from './geometry.js';

/** Red, green, blue and alpha. */
export type Color = [number, number, number, number];

/** Spine's inherit modes, which say what a bone takes from its parent besides its position. */
export const INHERIT_MODES = [
  'normal',
  'onlyTranslation',
  'noRotationOrReflection',
  'noScale',
  'noScaleOrReflection',
] as const;

export type InheritMode = (typeof INHERIT_MODES)[number];

/** The properties of a bone that a constraint can read or drive. */
export const TRANSFORM_PROPERTIES = ['rotation', 'x', 'y', 'scaleX', 'scaleY', 'skew'] as const;

export type TransformProperty = (typeof TRANSFORM_PROPERTIES)[number];

/** The animatable state of a bone, in its parent's space. */
export interface BoneValues extends Transform {
  /** 0 to 1; multiplies down the hierarchy. */
  alpha: number;
  /** For a bone that inherits by mode: the extra rotation of the x axis, as `skew` is of the y axis. */
  shearX: number;
  /** An index into `INHERIT_MODES`. A bone that inherits by components knows only 'noRotationOrReflection'. */
  inheritMode: number;
}

/** The animatable state of a slot. */
export interface SlotValues {
  /** An index into the slot's attachment list in a skin. An index past the end means the last entry. */
  attachment: number;
  /** Moves the slot towards the front of the draw order. See `Armature.placesPerZ`. */
  z: number;
  /** Multipliers, 0 to 1. */
  red: number;
  green: number;
  blue: number;
  alpha: number;
  /** A second alpha multiplier, keyed apart from the colour. */
  opacity: number;
  /** Added to the straight colour after multiplying, -1 to 1. */
  redOffset: number;
  greenOffset: number;
  blueOffset: number;
  alphaOffset: number;
  /** The dark colour of a two-colour tint, 0 to 1. Black in the picture becomes this colour. */
  darkRed: number;
  darkGreen: number;
  darkBlue: number;
  /** The rectangle that a sprite attachment shows, in image pixels. */
  sourceX: number;
  sourceY: number;
  sourceWidth: number;
  sourceHeight: number;
}

/** Lists each field because V8 gives spread copies many hidden classes, which slows down every later read. */
export function copyOfBone(values: Readonly<BoneValues>): BoneValues {
  const { x, y, rotation, skew, scaleX, scaleY, alpha, shearX, inheritMode } = values;
  return { x, y, rotation, skew, scaleX, scaleY, alpha, shearX, inheritMode };
}
