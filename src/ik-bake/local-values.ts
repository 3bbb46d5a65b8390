import { createInheritance } from '../pose/inheritance/create.js';
import type { Inheritance, WorldBone } from '../pose/inheritance/inheritance.js';
import type { Skeleton } from '../pose/skeleton.js';
import { isSameMatrix } from '../rig/geometry.js';
import type { BoneValues } from '../rig/values.js';

/** Finds the local values that put bones where the solver did, without any constraint. */
export class LocalValues {
  /** By bone. */
  private readonly solved = new Map<number, BoneValues>();
  /** By bone: the world transforms that differ from the solver's, because a scale was raised to `minScale`. */
  private readonly raised = new Map<number, WorldBone>();

  /** A joint's scale is raised to `minScale` if its children cannot be keyed under a smaller one. */
  constructor(
    private readonly skeleton: Skeleton,
    private readonly minScale: number,
  ) {}

  /** `keyed` are the bone's values before any constraint. A parent must be added before its children. */
  add(bone: number, keyed: BoneValues): void {
    const { skeleton } = this;
    const world = skeleton.bones[bone];
    // The solver's own local values are not always exact, but they still hold the angle of a bone whose scale is 0.
    const estimate = skeleton.localOf(bone);
    if (!isSameMatrix(this.toWorld(bone, estimate).matrix, world.matrix)) {
      this.raiseScale(skeleton.armature.bones[bone].parent);
    }
    this.solved.set(bone, this.inheritanceOf(bone).toLocal(world, this.parentOf(bone), keyed, estimate) ?? keyed);
  }

  get(bone: number): BoneValues {
    return this.solved.get(bone) ?? this.skeleton.localOf(bone);
  }

  /** Keys need the true inverse, even where the format's own solver recovers local values only roughly. */
  private inheritanceOf(bone: number): Inheritance {
    return createInheritance(this.skeleton.armature.bones[bone].inherit, 'exact');
  }

  private parentOf(bone: number): WorldBone | undefined {
    return this.raised.get(this.skeleton.armature.bones[bone].parent) ?? this.skeleton.parentOf(bone);
  }

  private toWorld(bone: number, values: BoneValues): WorldBone {
    return this.inheritanceOf(bone).toWorld(values, this.parentOf(bone));
  }

  /** A constraint can put a child anywhere, but under a parent whose scale is 0, keys can put it only on a line. */
  private raiseScale(bone: number): void {
    const { minScale } = this;
    const values = this.solved.get(bone);
    if (!values || Math.min(Math.abs(values.scaleX), Math.abs(values.scaleY)) >= minScale) return;
    const raise = (scale: number): number => (Math.abs(scale) < minScale ? minScale : scale);
    const raised = { ...values, scaleX: raise(values.scaleX), scaleY: raise(values.scaleY) };
    this.solved.set(bone, raised);
    this.raised.set(bone, this.toWorld(bone, raised));
  }
}
