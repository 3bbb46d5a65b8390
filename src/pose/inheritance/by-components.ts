import { type Matrix, type Point, rotate } from '../../rig/geometry.js';
import { type BoneValues, copyOfBone, INHERIT_MODES } from '../../rig/values.js';
import { type Inheritance, ORIGIN, type WorldBone, type WorldComponents, worldBoneAt } from './inheritance.js';

const NO_ROTATION = INHERIT_MODES.indexOf('noRotationOrReflection');

export function matrixFromComponents({ angle, scaleX, scaleY }: WorldComponents, { x, y }: Point): Matrix {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return { a: scaleX * cos, b: scaleX * sin, c: -scaleY * sin, d: scaleY * cos, x, y };
}

/** A copy of the values with which the bone keeps a world angle, in radians, however its ancestors rotate. */
export function withWorldAngle(local: BoneValues, angle: number): BoneValues {
  const pinned = copyOfBone(local);
  pinned.rotation = angle;
  pinned.inheritMode = NO_ROTATION;
  return pinned;
}

function toWorld(local: BoneValues, parent: WorldBone = ORIGIN): WorldBone {
  const world = worldBoneAt(parent.matrix, local, parent);
  if (local.inheritMode === NO_ROTATION) world.angle = local.rotation;
  const offset = rotate({ x: parent.scaleX * local.x, y: parent.scaleY * local.y }, parent.angle);
  world.matrix = matrixFromComponents(world, { x: parent.matrix.x + offset.x, y: parent.matrix.y + offset.y });
  return world;
}

/** Where a parent's scale is 0, no local value has any effect, so none needs to change. */
function unscaled(difference: number, parentScale: number): number {
  return parentScale === 0 ? 0 : difference / parentScale;
}

/** Position and scale are found as corrections to `like`, so that they stay exact when only the angle has changed. */
function toLocal(world: WorldBone, parent: WorldBone | undefined, like: BoneValues): BoneValues {
  const { angle, scaleX, scaleY } = parent ?? ORIGIN;
  const before = toWorld(like, parent);
  const shift = rotate({ x: world.matrix.x - before.matrix.x, y: world.matrix.y - before.matrix.y }, -angle);
  const local = copyOfBone(like);
  local.rotation = like.inheritMode === NO_ROTATION ? world.angle : world.angle - angle;
  local.x += unscaled(shift.x, scaleX);
  local.y += unscaled(shift.y, scaleY);
  local.scaleX += unscaled(world.scaleX - before.scaleX, scaleX);
  local.scaleY += unscaled(world.scaleY - before.scaleY, scaleY);
  return local;
}

/** Angles add and scales multiply, as in SkelForm. Only the origin of the parent's matrix is read. */
export const COMPONENT_INHERITANCE: Inheritance = { toWorld, toLocal };
