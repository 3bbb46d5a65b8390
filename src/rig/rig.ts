import type { Attachment, Image } from './attachments.js';
import type { Clip } from './clips.js';
import type { SolverRules } from './constraint-rules.js';
import type { Constraint } from './constraints.js';
import type { Point } from './geometry.js';
import type { BoneValues, SlotValues } from './values.js';

/**
 * A rig of any format, as plain data that never changes after loading and can be sent to another thread.
 * Rig space has x right and y down, one unit a pixel at scale 1. Parts refer to each other by index; -1 is none.
 */
export interface Rig {
  /** The format and its version, for people to read. */
  format: string;
  armatures: Armature[];
  /** The armature that the file itself calls the main one. */
  mainArmature: number;
  images: Image[];
}

export interface Armature {
  name: string;
  /** Its own space has y up, so angles run counter-clockwise. Its solved poses are mirrored into rig space. */
  yUp?: boolean;
  bones: Bone[];
  /** Back to front, before `z` and draw-order keys apply. */
  slots: Slot[];
  /** How many places in the draw order one unit of a slot's `z` is worth. */
  placesPerZ: number;
  skins: Skin[];
  /** The skins that the editor shows; the first has priority. */
  defaultSkins: number[];
  /** Supplies whatever the chosen skins leave open. */
  baseSkin: number;
  /** In solving order. Each reader sorts its format's constraints into this list. */
  constraints: Constraint[];
  solverRules: SolverRules;
  /**
   * For a format whose writer can only remove its IK as a whole: the indexes of those constraints, in the file's order.
   * Baking replaces all of them and no others. Without this list, it decides for each constraint.
   */
  bakedTogether?: number[];
  clips: Clip[];
  /** What a nested instance plays unless told otherwise. */
  defaultClip: number;
}

export interface Bone {
  name: string;
  parent: number;
  rest: BoneValues;
  /** Along the bone's x axis; 0 where the format has none. */
  length: number;
  inherit: InheritRule;
  /** Carries one step of a compound transform, and is no joint that the artist knows. */
  helper?: boolean;
  /** It is in use only if a chosen skin lists it, or one of its descendants. */
  skinOnly?: boolean;
  lattice?: Lattice;
}

/** Which parts of its parent's matrix a bone inherits. */
export interface InheritFlags {
  translation: boolean;
  rotation: boolean;
  scale: boolean;
  reflection: boolean;
  /**
   * Applies where scale is not inherited. Before DragonBones 5.0, a mirrored parent passes on its own angle, and neither
   * reverses the child's rotation nor reflects the child.
   */
  ignoresMirroring?: boolean;
}

/** How a bone's world transform follows from its parent's. */
export type InheritRule =
  /** A matrix product, without the parts that are switched off. */
  | ({ kind: 'matrix' } & InheritFlags)
  /** Angles add and scales multiply. Nothing shears, and a mirrored parent does not reverse its children's rotation. */
  | { kind: 'components' }
  /**
   * The bone's `inheritMode` decides. Under a mirrored parent, 'noScale' mirrors the space in which the bone's axes lie.
   * With `mirrorsOwnAxis` it negates the bone's own y axis instead, as Spine 3.5 does.
   */
  | { kind: 'mode'; mirrorsOwnAxis: boolean };

/** A grid that warps everything on its bone, in place of a transform. */
export interface Lattice {
  columns: number;
  rows: number;
  /** x, y pairs in the parent's space, row by row. */
  points: number[];
  /** Which deformation moves the points. */
  deform: number;
}

export type BlendMode =
  'normal' | 'add' | 'multiply' | 'screen' | 'darken' | 'lighten' | 'difference' | 'overlay' | 'hardlight' | 'erase';

export interface Slot {
  name: string;
  bone: number;
  rest: SlotValues;
  blend: BlendMode;
  /** With the blend 'add': alpha grows by the light that is added, so black adds nothing. */
  alphaFromLight?: boolean;
  pivot?: Pivot;
}

/** Adjusts how a slot's art sits on its bones: the angle adds to a bone's and the scale multiplies it. */
export interface Pivot {
  /** A fraction of the size of the slot's rest picture. It turns with the bone first and scales after. */
  shift: Point;
  rotation: number;
  scaleX: number;
  scaleY: number;
}

export interface Skin {
  name: string;
  /** Each slot's list. `null` shows nothing; `undefined`, or no list, leaves the choice to the next skin. */
  slots: Map<number, (Attachment | null | undefined)[]>;
  /** The skin-only bones and `constraints` that choosing it puts in use. */
  bones?: number[];
  constraints?: number[];
}
