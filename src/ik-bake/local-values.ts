import { disinherit } from '../pose/inherit.js';
import { inheritByMode, recoverLocal } from '../pose/inherit-modes.js';
import type { Skeleton } from '../pose/skeleton.js';
import { type Matrix, wrap } from '../rig/geometry.js';
import type { BoneValues } from '../rig/values.js';

/** Between two matrices that are the same but for rounding. */
const EXACT = 1e-9;
/** What a bone's scale is raised to, so that its children can still be placed. No art of that size shows. */
const SMALLEST_SCALE = 2e-4;

/** How far apart two transforms put the points within `reach` of their origins, roughly. */
export function matrixGap(first: Matrix, second: Matrix, reach: number): number {
  const axes = Math.hypot(first.a - second.a, first.b - second.b, first.c - second.c, first.d - second.d);
  return Math.hypot(first.x - second.x, first.y - second.y) + reach * axes;
}

/** A half turn and two negated scales change nothing, so this chooses the form that is nearest to `like`. */
function withSignsOf(values: BoneValues, like: BoneValues): BoneValues {
  const turned =
    values.scaleX * like.scaleX < 0
      ? { ...values, rotation: values.rotation + Math.PI, scaleX: -values.scaleX, scaleY: -values.scaleY }
      : values;
  const isReversed = Math.abs(wrap(turned.skew - like.skew)) > Math.PI / 2;
  return {
    ...turned,
    scaleY: isReversed ? -turned.scaleY : turned.scaleY,
    skew: like.skew + wrap(turned.skew - like.skew + (isReversed ? Math.PI : 0)),
  };
}

/** An axis without length has no angle of its own, so it is given the one that leaves `like`'s skew. */
function withSkewOf(values: BoneValues, like: BoneValues): BoneValues {
  if (values.scaleY === 0) return { ...values, skew: like.skew };
  return values.scaleX === 0
    ? { ...values, rotation: values.rotation + values.skew - like.skew, skew: like.skew }
    : values;
}

function unflattened(values: BoneValues): BoneValues {
  const raised = (scale: number): number => (Math.abs(scale) < SMALLEST_SCALE ? SMALLEST_SCALE : scale);
  return { ...values, scaleX: raised(values.scaleX), scaleY: raised(values.scaleY) };
}

function isFlat({ scaleX, scaleY }: BoneValues): boolean {
  return Math.min(Math.abs(scaleX), Math.abs(scaleY)) < SMALLEST_SCALE;
}

/** Finds the local values that put bones where a solver did, without any constraint. */
export class LocalValues {
  /** By bone. */
  private readonly solved = new Map<number, BoneValues>();
  /** The world transforms that differ from the solver's, since the bone was unflattened. */
  private readonly raised = new Map<number, Matrix>();

  constructor(private readonly skeleton: Skeleton) {}

  /** `keyed` are the values that the bone began with. A parent must be added before its children. */
  add(index: number, keyed: BoneValues): void {
    const { skeleton } = this;
    const bone = skeleton.armature.bones[index];
    if (bone.inherit.kind !== 'mode') {
      this.solved.set(index, { ...keyed, ...disinherit(bone, skeleton.bones[index], skeleton.parentOf(index), keyed) });
      return;
    }
    // The solver's own values still tell the angle of a bone that is scaled to nothing, but they are not always exact.
    const own = skeleton.localOf(index);
    const world = skeleton.matrixOf(index);
    if (matrixGap(this.place(index, own), world, 1) < EXACT) {
      this.solved.set(index, withSignsOf(own, keyed));
      return;
    }
    this.unflatten(bone.parent);
    const recovered = recoverLocal(world, this.matrixOf(bone.parent), own, 'exact');
    this.solved.set(index, withSignsOf(recovered ? withSkewOf(recovered, keyed) : own, keyed));
  }

  get(index: number): BoneValues {
    return this.solved.get(index) ?? this.skeleton.localOf(index);
  }

  private matrixOf(index: number): Matrix | undefined {
    return index < 0 ? undefined : (this.raised.get(index) ?? this.skeleton.matrixOf(index));
  }

  private place(index: number, values: BoneValues): Matrix {
    const { parent, inherit } = this.skeleton.armature.bones[index];
    return inheritByMode(values, this.matrixOf(parent), inherit.kind === 'mode' && inherit.mirrorsOwnAxis);
  }

  /** A constraint can place a bone anywhere, but keys under a flat parent can place it only on a line. */
  private unflatten(index: number): void {
    const values = this.solved.get(index);
    if (!values || !isFlat(values)) return;
    this.solved.set(index, unflattened(values));
    this.raised.set(index, this.place(index, unflattened(values)));
  }
}
