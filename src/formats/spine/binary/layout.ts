// The tables that the decoder and the encoder share. A file stores an item of an enumeration as its index here.

import type { Version } from '../version.js';

export const INHERIT_MODES = ['normal', 'onlyTranslation', 'noRotationOrReflection', 'noScale', 'noScaleOrReflection'];
export const BLEND_MODES = ['normal', 'additive', 'multiply', 'screen'];
export const POSITION_MODES = ['fixed', 'percent'];
export const SPACING_MODES = ['length', 'fixed', 'percent', 'proportional'];
export const ROTATE_MODES = ['tangent', 'chain', 'chainScale'];
export const PROPERTIES = ['rotate', 'x', 'y', 'scaleX', 'scaleY', 'shearY'];
export const SCALE_Y_MODES = ['none', 'uniform', 'volume'];
export const SEQUENCE_MODES = ['hold', 'once', 'loop', 'pingpong', 'onceReverse', 'loopReverse', 'pingpongReverse'];
export const CURVE_TYPES = ['linear', 'stepped', 'bezier'] as const;

export const ATTACHMENT_TYPES = ['region', 'boundingbox', 'mesh', 'linkedmesh', 'path', 'point', 'clipping'] as const;
export type AttachmentType = (typeof ATTACHMENT_TYPES)[number];

/** In the order of Spine 4.3's type numbers. */
export const CONSTRAINT_TYPES = ['ik', 'path', 'transform', 'physics', 'slider'] as const;
export type ConstraintType = (typeof CONSTRAINT_TYPES)[number];

/** The constraint types that have their own list up to Spine 4.2, in the file's order. */
export function listedTypes(version: Version): ConstraintType[] {
  return version < 42 ? ['ik', 'transform', 'path'] : ['ik', 'transform', 'path', 'physics'];
}

// The kinds of timeline.

const OLD_SLOT_KINDS = ['attachment', 'color', 'twoColor'] as const;
const SLOT_KINDS = ['attachment', 'rgba', 'rgb', 'rgba2', 'rgb2', 'alpha'] as const;
export type SlotKind = (typeof SLOT_KINDS | typeof OLD_SLOT_KINDS)[number];

export function slotKinds(version: Version): readonly SlotKind[] {
  return version < 40 ? OLD_SLOT_KINDS : SLOT_KINDS;
}

export function boneKinds(version: Version): string[] {
  const pairs = ['translate', 'scale', 'shear'];
  if (version < 40) return ['rotate', ...pairs];
  return ['rotate', ...pairs.flatMap((kind) => [kind, `${kind}x`, `${kind}y`]), 'inherit'];
}

export const PATH_KINDS = ['position', 'spacing', 'mix'];
export const PHYSICS_KINDS = ['inertia', 'strength', 'damping', undefined, 'mass', 'wind', 'gravity', 'mix', 'reset'];
export const SLIDER_KINDS = ['time', 'mix'];
export const ATTACHMENT_KINDS = ['deform', 'sequence'];

// Runs of JSON fields, in the order of their values or flag bits.

export const OFFSETS = ['rotation', 'x', 'y', 'scaleX', 'scaleY', 'shearY'];
export const PHYSICS_GLOBALS = ['inertia', 'strength', 'damping', 'mass', 'wind', 'gravity', 'mix'].map(
  (name) => `${name}Global`,
);

export function transformMixes(version: Version): string[] {
  return version < 40
    ? ['rotateMix', 'translateMix', 'scaleMix', 'shearMix']
    : ['mixRotate', 'mixX', 'mixY', 'mixScaleX', 'mixScaleY', 'mixShearY'];
}

export function pathMixes(version: Version): string[] {
  return transformMixes(version).slice(0, version < 40 ? 2 : 3);
}

// Values with a special meaning.

export const NO_DARK_COLOR = 'ffffffff';
/** A physics constraint with this speed limit stores none. */
export const DEFAULT_PHYSICS_LIMIT = 5000;
