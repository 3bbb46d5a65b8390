import type { LocalRecovery } from '../../rig/constraint-rules.js';
import {
  apply,
  determinant,
  heading,
  IDENTITY,
  invert,
  isSameMatrix,
  lengthOfX,
  lengthOfY,
  type Matrix,
  multiply,
  scaleAxes,
  withOrigin,
  wrapAngle,
} from '../../rig/geometry.js';
import { type BoneValues, INHERIT_MODES, type InheritMode } from '../../rig/values.js';
import { withSignsOf, withSkewOf } from './equivalent-values.js';
import { type Inheritance, type WorldBone, worldBoneAt } from './inheritance.js';

const QUARTER_TURN = Math.PI / 2;
/** Lengths, and squared lengths, below which an axis counts as collapsed. */
const COLLAPSED = 1e-4;
const NO_DIRECTION = 1e-5;

export function modeOf({ inheritMode }: BoneValues): InheritMode {
  return INHERIT_MODES[inheritMode];
}

/** The bone's local matrix, with `rotation` in place of the bone's own. */
function localMatrix({ x, y, shearX, skew, scaleX, scaleY }: BoneValues, rotation: number): Matrix {
  return {
    a: scaleX * Math.cos(rotation + shearX),
    b: scaleX * Math.sin(rotation + shearX),
    c: -scaleY * Math.sin(rotation + skew),
    d: scaleY * Math.cos(rotation + skew),
    x,
    y,
  };
}

/** The parent without shear or mirroring: the same x axis and area, with the y axis at a right angle. */
export function orthogonalized(parent: Matrix): Matrix {
  const { a, b, x, y } = parent;
  const ratio = Math.abs(determinant(parent)) / Math.max(COLLAPSED, a * a + b * b);
  return { a, b, c: -b * ratio, d: a * ratio, x, y };
}

/** Orthonormal axes whose x axis is the direction `rotation`, as the parent transforms it. */
function unitAxes(parent: Matrix, rotation: number, mirrored: boolean): Matrix {
  const x = parent.a * Math.cos(rotation) + parent.c * Math.sin(rotation);
  const y = parent.b * Math.cos(rotation) + parent.d * Math.sin(rotation);
  const length = Math.sqrt(x * x + y * y);
  const [a, b] = length > NO_DIRECTION ? [x / length, y / length] : [x, y];
  return mirrored ? { a, b, c: b, d: -a, x: 0, y: 0 } : { a, b, c: -b, d: a, x: 0, y: 0 };
}

function mirrorsChild(parent: Matrix, local: BoneValues): boolean {
  return modeOf(local) === 'noScale' && determinant(parent) < 0;
}

function withoutRotation(local: BoneValues, parent: Matrix): Matrix {
  const { a, b, c, d } = parent;
  if (a * a + b * b > COLLAPSED)
    return multiply(orthogonalized(parent), localMatrix(local, local.rotation - heading(parent)));
  const yAxisOnly = { a: 0, b: 0, c: -c, d, x: 0, y: 0 };
  return multiply(yAxisOnly, localMatrix(local, local.rotation - QUARTER_TURN + Math.atan2(d, c)));
}

function withoutScale(local: BoneValues, parent: Matrix, mirrorsOwnAxis: boolean): Matrix {
  const mirrored = mirrorsChild(parent, local);
  const axes = multiply(unitAxes(parent, local.rotation, mirrored && !mirrorsOwnAxis), localMatrix(local, 0));
  return mirrored && mirrorsOwnAxis ? scaleAxes(axes, 1, -1) : axes;
}

function worldMatrix(local: BoneValues, parent: Matrix | undefined, mirrorsOwnAxis: boolean): Matrix {
  if (!parent) return localMatrix(local, local.rotation);
  const mode = modeOf(local);
  if (mode === 'normal') return multiply(parent, localMatrix(local, local.rotation));
  const origin = apply(parent, local.x, local.y);
  if (mode === 'onlyTranslation') return withOrigin(localMatrix(local, local.rotation), origin);
  if (mode === 'noRotationOrReflection') return withOrigin(withoutRotation(local, parent), origin);
  return withOrigin(withoutScale(local, parent, mirrorsOwnAxis), origin);
}

type AxisValues = Pick<BoneValues, 'rotation' | 'scaleX' | 'scaleY' | 'skew'>;

/** `matrix` relative to `space`. If `space` is singular, `matrix` is returned unchanged. */
function relativeTo(space: Matrix, matrix: Matrix): Matrix {
  return multiply(invert(space) ?? IDENTITY, matrix);
}

/** Decomposes the axes exactly, and adds `turn` to the rotation. */
function exactValues(axes: Matrix, turn = 0): AxisValues {
  const sign = determinant(axes) < 0 ? -1 : 1;
  return {
    rotation: heading(axes) + turn,
    scaleX: lengthOfX(axes),
    scaleY: sign * lengthOfY(axes),
    skew: wrapAngle(Math.atan2(sign * axes.d, sign * axes.c) - heading(axes) - QUARTER_TURN),
  };
}

function recoverExactly(world: Matrix, parent: Matrix, like: BoneValues): AxisValues {
  const mode = modeOf(like);
  if (mode === 'normal') return exactValues(relativeTo(parent, world));
  if (mode === 'onlyTranslation') return exactValues(world);
  if (mode === 'noRotationOrReflection') return exactValues(relativeTo(orthogonalized(parent), world), heading(parent));
  const rotation = heading(relativeTo(parent, world));
  return exactValues(relativeTo(unitAxes(parent, rotation, mirrorsChild(parent, like)), world), rotation);
}

/** The angle by which the y axis leans from the perpendicular towards the x axis. */
function shearAngle(axes: Matrix): number {
  return Math.atan2(axes.a * axes.c + axes.b * axes.d, determinant(axes));
}

/** The lossy decomposition of Spine 4.2 and earlier. It shortens the y axis of a sheared bone, and drops mirroring. */
function lossyValues(axes: Matrix, skewSign: number): AxisValues {
  const scaleX = lengthOfX(axes);
  if (scaleX <= COLLAPSED) {
    return { rotation: QUARTER_TURN - Math.atan2(axes.d, axes.c), scaleX: 0, scaleY: lengthOfY(axes), skew: 0 };
  }
  return { rotation: heading(axes), scaleX, scaleY: determinant(axes) / scaleX, skew: skewSign * shearAngle(axes) };
}

function lossyAxes(world: Matrix, parent: Matrix, keyed: BoneValues): Matrix {
  const mode = modeOf(keyed);
  if (mode === 'normal') return relativeTo(parent, world);
  if (mode === 'onlyTranslation') return world;
  if (mode !== 'noRotationOrReflection') {
    return relativeTo(unitAxes(parent, keyed.rotation, mirrorsChild(parent, keyed)), world);
  }
  const { a, c } = relativeTo(orthogonalized(parent), world);
  const { b, d, x, y } = relativeTo(parent, world);
  return { a, b, c, d, x, y };
}

function worldToLocal(
  world: Matrix,
  parent: Matrix | undefined,
  like: BoneValues,
  recovery: LocalRecovery,
): BoneValues | undefined {
  const inverse = invert(parent ?? IDENTITY);
  if (!inverse) return undefined;
  let values: AxisValues;
  if (recovery === 'exact') values = parent ? recoverExactly(world, parent, like) : exactValues(world);
  else if (!parent) {
    values = { rotation: heading(world), scaleX: lengthOfX(world), scaleY: lengthOfY(world), skew: shearAngle(world) };
  } else if (recovery === 'by-mode') values = lossyValues(lossyAxes(world, parent, like), -1);
  else values = lossyValues(multiply(inverse, world), 1);
  const { x, y } = apply(inverse, world.x, world.y);
  const { rotation, skew, scaleX, scaleY } = values;
  return { x, y, rotation, skew, scaleX, scaleY, alpha: like.alpha, shearX: 0, inheritMode: like.inheritMode };
}

/** The bone's `inheritMode` chooses what it takes from its parent's matrix, as in Spine. */
export class ModeInheritance implements Inheritance {
  constructor(
    private readonly mirrorsOwnAxis: boolean,
    private readonly recovery: LocalRecovery,
  ) {}

  toWorld(local: BoneValues, parent: WorldBone | undefined): WorldBone {
    return worldBoneAt(worldMatrix(local, parent?.matrix, this.mirrorsOwnAxis), local, parent);
  }

  toLocal(
    { matrix }: WorldBone,
    parent: WorldBone | undefined,
    like: BoneValues,
    estimate?: BoneValues,
  ): BoneValues | undefined {
    if (!estimate) return worldToLocal(matrix, parent?.matrix, like, this.recovery);
    if (isSameMatrix(this.toWorld(estimate, parent).matrix, matrix)) return withSignsOf(estimate, like);
    const recovered = worldToLocal(matrix, parent?.matrix, estimate, this.recovery);
    return withSignsOf(recovered ? withSkewOf(recovered, like) : estimate, like);
  }
}
