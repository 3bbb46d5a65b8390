import type { Matrix } from '../../rig/geometry.js';
import type { BoneValues } from '../../rig/values.js';

/** A rotation and two scales in armature space, kept apart from the matrix. */
export interface WorldComponents {
  /** Radians: the sum of the rotations down the hierarchy. */
  angle: number;
  /** The products of the scales down the hierarchy. */
  scaleX: number;
  scaleY: number;
}

/** A bone's world transform. "World" is the space of its armature. */
export interface WorldBone extends WorldComponents {
  matrix: Matrix;
  /** The product of the alphas down the hierarchy. */
  alpha: number;
  /** Whether a child that cancels this bone's rotation counts the x axis as reversed by a negative scale. */
  mirrored: 'never' | 'always' | 'if-pointing-left';
}

/** Converts one bone's transform between its parent's space and the world. `parent` is undefined for a root. */
export interface Inheritance {
  toWorld(local: BoneValues, parent: WorldBone | undefined): WorldBone;
  /**
   * The local values that put the bone at `world`. Undefined if the parent's matrix is singular, so that none would.
   *
   * `like` supplies whatever a world transform does not determine, such as alpha and the inherit mode.
   * `estimate` holds values that probably give `world` already. An implementation whose inverse loses information
   * prefers them, and then returns the equivalent form that is nearest to `like`.
   */
  toLocal(
    world: WorldBone,
    parent: WorldBone | undefined,
    like: BoneValues,
    estimate?: BoneValues,
  ): BoneValues | undefined;
}

/** Stands in for the parent of a root bone. */
export const ORIGIN: Readonly<WorldBone> = {
  matrix: { a: 1, b: 0, c: 0, d: 1, x: 0, y: 0 },
  angle: 0,
  scaleX: 1,
  scaleY: 1,
  alpha: 1,
  mirrored: 'never',
};

/** The bone at `matrix`, with its components and alpha accumulated from its parent's. */
export function worldBoneAt(matrix: Matrix, local: BoneValues, parent: WorldBone = ORIGIN): WorldBone {
  return {
    matrix,
    angle: parent.angle + local.rotation,
    scaleX: parent.scaleX * local.scaleX,
    scaleY: parent.scaleY * local.scaleY,
    alpha: parent.alpha * local.alpha,
    mirrored: 'never',
  };
}
