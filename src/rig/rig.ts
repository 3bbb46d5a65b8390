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
  /** Armature space has y up, so angles run counter-clockwise. Solved poses are mirrored into rig space. */
  yUp?: boolean;
  bones: Bone[];
  /** Back to front, before `z` and draw-order keys apply. */
  slots: Slot[];
  /** How many positions in the draw order one unit of a slot's `z` is worth. */
  placesPerZ: number;
  skins: Skin[];
  /** The skins that the editor shows; the first has priority. */
  defaultSkins: number[];
  /** The skin that supplies the attachments which the chosen skins do not define. */
  baseSkin: number;
  /** In solving order. Each reader sorts its format's constraints into this list. */
  constraints: Constraint[];
  solverRules: SolverRules;
  clips: Clip[];
  /** The clip that the armature plays when it is nested, unless an action starts another. */
  defaultClip: number;
}

export interface Bone {
  name: string;
  parent: number;
  rest: BoneValues;
  /** Along the bone's x axis; 0 where the format has none. */
  length: number;
  inherit: InheritRule;
  /** The reader added this bone to hold one step of a compound transform. The artist never sees it. */
  helper?: boolean;
  /** The bone is active only if a chosen skin lists it or one of its descendants. */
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

/**
 * A free-form deformation grid (DragonBones' surface). It warps everything on its bone, and replaces the bone's
 * transform.
 */
export interface Lattice {
  columns: number;
  rows: number;
  /** x, y pairs in the parent's space, row by row. */
  points: number[];
  /** The index of the deform tracks that offset the points. */
  deform: number;
}

export type BlendMode =
  'normal' | 'add' | 'multiply' | 'screen' | 'darken' | 'lighten' | 'difference' | 'overlay' | 'hardlight' | 'erase';

export interface Slot {
  name: string;
  bone: number;
  rest: SlotValues;
  blend: BlendMode;
  /** With the blend 'add': alpha grows only by the brightness that is added, so black leaves it unchanged. */
  alphaFromLight?: boolean;
  pivot?: Pivot;
  /** The reader added this slot to a bone that names no picture, as for every SkelForm bone. No game can fill it. */
  helper?: boolean;
}

/** SkelForm's offset of a slot's art from its bone. The rotation adds to the bone's, and the scales multiply. */
export interface Pivot {
  /** In fractions of the size of the slot's rest picture. The shift is rotated by the bone first, and then scaled. */
  shift: Point;
  rotation: number;
  scaleX: number;
  scaleY: number;
}

export interface Skin {
  name: string;
  /** The attachment list of each slot. `null` shows nothing. `undefined`, or no list, falls back to the next skin. */
  slots: Map<number, (Attachment | null | undefined)[]>;
  /** The skin-only bones and constraints that this skin activates. */
  bones?: number[];
  constraints?: number[];
}
