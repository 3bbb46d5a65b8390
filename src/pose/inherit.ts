import { apply, determinant, heading, type Matrix, multiply, rotate, toMatrix } from '../rig/geometry.js';
import type { Bone, BoneValues, Inheritance } from '../rig/rig.js';

/** A bone in its armature's space. */
export interface WorldBone {
  matrix: Matrix;
  /** The sum of the angles down the hierarchy, and the products of the scales. */
  angle: number;
  scaleX: number;
  scaleY: number;
  alpha: number;
  /** A child that does not inherit rotation takes this bone's x axis as reversed. */
  mirrored: boolean;
}

export const ORIGIN: Readonly<WorldBone> = {
  matrix: { a: 1, b: 0, c: 0, d: 1, x: 0, y: 0 },
  angle: 0,
  scaleX: 1,
  scaleY: 1,
  alpha: 1,
  mirrored: false,
};

export function inheritMatrix(
  inherit: Extract<Inheritance, { kind: 'matrix' }>,
  local: BoneValues,
  parent: WorldBone,
): Matrix {
  const outer = parent.matrix;
  let matrix: Matrix;
  if (inherit.scale) {
    const undone = inherit.rotation ? 0 : heading(outer) + (parent.mirrored ? Math.PI : 0);
    matrix = multiply(outer, toMatrix(undone === 0 ? local : { ...local, rotation: local.rotation - undone }));
  } else {
    const placed = { ...local, ...apply(outer, local.x, local.y) };
    if (inherit.rotation && determinant(outer) >= 0) placed.rotation += heading(outer);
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
  const { angle: rotation, scaleX, scaleY } = world;
  return { ...world, matrix: toMatrix({ x, y, rotation, skew: 0, scaleX, scaleY }) };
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
    mirrored: false,
  };
  if (bone.inherit.kind === 'components') {
    const offset = rotate({ x: outer.scaleX * local.x, y: outer.scaleY * local.y }, outer.angle);
    return composed(world, outer.matrix.x + offset.x, outer.matrix.y + offset.y);
  }
  world.matrix = parent ? inheritMatrix(bone.inherit, local, parent) : toMatrix(local);
  world.mirrored = local.scaleX < 0 && (!parent || !bone.inherit.scale || world.matrix.a < 0);
  return world;
}
