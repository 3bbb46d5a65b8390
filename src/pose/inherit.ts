import {
  apply,
  determinant,
  heading,
  invert,
  type Matrix,
  multiply,
  rotate,
  type Transform,
  toMatrix,
  wrap,
} from '../rig/geometry.js';
import type { Bone, Inheritance } from '../rig/rig.js';
import { type BoneValues, copyOfBone } from '../rig/values.js';
import { inheritByMode } from './inherit-modes.js';

/** A bone in its armature's space. */
export interface WorldBone {
  matrix: Matrix;
  /** The sum of the angles down the hierarchy, and the products of the scales. */
  angle: number;
  scaleX: number;
  scaleY: number;
  alpha: number;
  /** When a child that does not inherit rotation takes this bone's x axis as reversed. */
  mirrored: 'never' | 'always' | 'if-pointing-left';
}

const ORIGIN: Readonly<WorldBone> = {
  matrix: { a: 1, b: 0, c: 0, d: 1, x: 0, y: 0 },
  angle: 0,
  scaleX: 1,
  scaleY: 1,
  alpha: 1,
  mirrored: 'never',
};

function ownRotation({ matrix, mirrored }: WorldBone): number {
  return heading(matrix) + (mirrored === 'always' || (mirrored === 'if-pointing-left' && matrix.a < 0) ? Math.PI : 0);
}

function inheritMatrix(
  inherit: Extract<Inheritance, { kind: 'matrix' }>,
  local: BoneValues,
  parent: WorldBone,
): Matrix {
  const outer = parent.matrix;
  let matrix: Matrix;
  if (inherit.scale) {
    const undone = inherit.rotation ? 0 : ownRotation(parent);
    matrix = multiply(outer, toMatrix(undone === 0 ? local : { ...local, rotation: local.rotation - undone }));
  } else {
    const placed = Object.assign(copyOfBone(local), apply(outer, local.x, local.y));
    if (inherit.rotation && inherit.ignoresMirroring) placed.rotation += ownRotation(parent);
    else if (inherit.rotation && determinant(outer) >= 0) placed.rotation += heading(outer);
    else if (inherit.rotation) {
      placed.rotation = heading(outer) - local.rotation;
      if (inherit.reflection) placed.skew += Math.PI;
    }
    matrix = toMatrix(placed);
  }
  if (!inherit.translation) {
    matrix.x = local.x;
    matrix.y = local.y;
  }
  return matrix;
}

/** Rebuilds the matrix of a bone that inherits by components, after its angle, scale or position changed. */
export function composed(world: WorldBone, x = world.matrix.x, y = world.matrix.y): WorldBone {
  const { angle, scaleX, scaleY, alpha, mirrored } = world;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return {
    matrix: { a: scaleX * cos, b: scaleX * sin, c: -scaleY * sin, d: scaleY * cos, x, y },
    angle,
    scaleX,
    scaleY,
    alpha,
    mirrored,
  };
}

/** `parent` is undefined for a root. */
export function inherit(bone: Bone, local: BoneValues, parent: WorldBone | undefined): WorldBone {
  const outer = parent ?? ORIGIN;
  const world: WorldBone = {
    matrix: outer.matrix,
    angle: outer.angle + local.rotation,
    scaleX: outer.scaleX * local.scaleX,
    scaleY: outer.scaleY * local.scaleY,
    alpha: outer.alpha * local.alpha,
    mirrored: 'never',
  };
  if (bone.inherit.kind === 'components') {
    const offset = rotate({ x: outer.scaleX * local.x, y: outer.scaleY * local.y }, outer.angle);
    return composed(world, outer.matrix.x + offset.x, outer.matrix.y + offset.y);
  }
  if (bone.inherit.kind === 'mode') {
    world.matrix = inheritByMode(local, parent?.matrix, bone.inherit.mirrorsOwnAxis);
    return world;
  }
  world.matrix = parent ? inheritMatrix(bone.inherit, local, parent) : toMatrix(local);
  if (local.scaleX < 0) world.mirrored = parent && bone.inherit.scale ? 'if-pointing-left' : 'always';
  return world;
}

/**
 * The inverse of `inherit`: the local transform that puts a bone at `world`. Its scales keep the signs of `like`.
 * For a bone that inherits by mode, that is `recoverLocal`.
 */
export function disinherit(bone: Bone, world: WorldBone, parent: WorldBone | undefined, like: Transform): Transform {
  const outer = parent ?? ORIGIN;
  if (bone.inherit.kind !== 'matrix') return { ...like, rotation: world.angle - outer.angle };
  const { translation, rotation, scale, reflection, ignoresMirroring } = bone.inherit;
  const inverse = invert(outer.matrix);
  if (!inverse) return like;
  const inner = multiply(inverse, world.matrix);
  const { a, b, c, d } = scale ? inner : world.matrix;
  const [signX, signY] = [like.scaleX, like.scaleY].map((value) => (value < 0 ? -1 : 1));
  const angle = Math.atan2(b * signX, a * signX);
  const { x, y } = translation ? inner : world.matrix;
  const local = {
    x,
    y,
    rotation: angle,
    skew: Math.atan2(-c * signY, d * signY) - angle,
    scaleX: signX * Math.hypot(a, b),
    scaleY: signY * Math.hypot(c, d),
  };
  if (scale && !rotation) local.rotation += ownRotation(outer);
  else if (!scale && rotation && ignoresMirroring) local.rotation -= ownRotation(outer);
  else if (!scale && rotation && determinant(outer.matrix) >= 0) local.rotation -= heading(outer.matrix);
  else if (!scale && rotation) {
    local.rotation = heading(outer.matrix) - angle;
    if (reflection) local.skew -= Math.PI;
  }
  return { ...local, skew: like.skew + wrap(local.skew - like.skew) };
}
