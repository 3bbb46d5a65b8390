import { applyInto, IDENTITY, type Matrix } from '../rig/geometry.js';
import type { Armature } from '../rig/rig.js';
import type { BoneValues } from '../rig/values.js';
import type { Inheritance, WorldBone, WorldComponents } from './inheritance/inheritance.js';
import { Warp } from './lattice.js';
import { deformed, type LocalPose } from './local-pose.js';

/** A bone that has not been computed yet. An inactive bone stays like this. */
const NOT_COMPUTED: Readonly<WorldBone> = {
  matrix: { a: 0, b: 0, c: 0, d: 0, x: 0, y: 0 },
  angle: 0,
  scaleX: 0,
  scaleY: 0,
  alpha: 1,
  mirrored: 'never',
};

/** What all poses of an armature share. Both lists are indexed by bone. */
export interface Hierarchy {
  children: number[][];
  inheritances: Inheritance[];
}

/**
 * - 'dirty': the world transform is out of date, since the bone's local values or an ancestor have changed.
 * - 'local-stale': a constraint has set the world transform, and the local values have not been recovered yet.
 */
type BoneState = 'clean' | 'dirty' | 'local-stale';

/** One pose of an armature, in armature space, while the solver's steps work on it. */
export class Skeleton {
  readonly armature: Armature;
  /** The posed lattices, by bone. */
  readonly warps = new Map<number, Warp>();
  private readonly worlds: WorldBone[];
  /** The keyed local values, as constraints have changed them. */
  private readonly locals: BoneValues[];
  private readonly states: BoneState[];

  constructor(
    private readonly hierarchy: Hierarchy,
    readonly localPose: LocalPose,
  ) {
    const { armature } = localPose;
    this.armature = armature;
    this.worlds = armature.bones.map(() => NOT_COMPUTED);
    this.states = armature.bones.map(() => 'dirty');
    this.locals = localPose.bones.slice();
  }

  /** The world transforms. Only `setMatrix` and `compute` change them. */
  get bones(): readonly Readonly<WorldBone>[] {
    return this.worlds;
  }

  matrixOf(bone: number): Matrix {
    return this.worlds[bone].matrix;
  }

  /** The identity for a root. */
  parentMatrixOf(bone: number): Matrix {
    return this.parentOf(bone)?.matrix ?? IDENTITY;
  }

  parentOf(bone: number): Readonly<WorldBone> | undefined {
    const { parent } = this.armature.bones[bone];
    return parent < 0 ? undefined : this.worlds[parent];
  }

  inheritanceOf(bone: number): Inheritance {
    return this.hierarchy.inheritances[bone];
  }

  localOf(bone: number): Readonly<BoneValues> {
    if (this.states[bone] === 'local-stale') this.recoverLocal(bone);
    return this.locals[bone];
  }

  /** The world transform follows when the bone is next computed. */
  setLocal(bone: number, values: BoneValues): void {
    this.dirtyDescendants(bone);
    this.states[bone] = 'dirty';
    this.locals[bone] = values;
  }

  /**
   * The local values follow, at once or lazily, as the armature's rules say. Children that inherit by components see
   * a change of rotation or scale only through `components`.
   */
  setMatrix(bone: number, matrix: Matrix, components: WorldComponents = this.worlds[bone]): void {
    this.dirtyDescendants(bone);
    const { angle, scaleX, scaleY } = components;
    const { alpha, mirrored } = this.worlds[bone];
    this.worlds[bone] = { matrix, angle, scaleX, scaleY, alpha, mirrored };
    if (this.armature.solverRules.recoversLazily) this.states[bone] = 'local-stale';
    else this.recoverLocal(bone);
  }

  /** Carries out a scheduled computation of a bone, by the armature's rules. */
  update(bone: number): void {
    const { recomputing } = this.armature.solverRules;
    if (recomputing === 'if-dirty' && this.states[bone] !== 'dirty') return;
    if (recomputing === 'from-keys') this.setLocal(bone, this.localPose.bones[bone]);
    this.compute(bone);
  }

  /** Computes a bone's world transform from its local values and its parent. */
  compute(bone: number): void {
    const world = this.inheritanceOf(bone).toWorld(this.localOf(bone), this.parentOf(bone));
    if (this.armature.bones[bone].lattice || this.warps.size > 0) world.matrix = this.warp(bone) ?? world.matrix;
    this.worlds[bone] = world;
    this.states[bone] = 'clean';
  }

  /** The matrix of a bone that is a lattice or the child of one. Undefined for any other bone. */
  private warp(bone: number): Matrix | undefined {
    const { lattice, parent } = this.armature.bones[bone];
    const parentWarp = this.warps.get(parent);
    if (lattice) {
      const points = deformed(lattice.points, this.localPose.deforms.get(lattice.deform));
      const warp = new Warp(
        lattice,
        parentWarp?.mapInPlace(points) ?? applyInto(this.parentMatrixOf(bone), points, points),
      );
      this.warps.set(bone, warp);
      return warp.matrix;
    }
    let ancestor = parent;
    while (this.warps.has(ancestor)) ancestor = this.armature.bones[ancestor].parent;
    return parentWarp?.childMatrix(this.locals[bone], ancestor < 0 ? IDENTITY : this.matrixOf(ancestor));
  }

  private recoverLocal(bone: number): void {
    const keyed = this.localPose.bones[bone];
    const current = this.locals[bone];
    // Spine 4.2 recovers a 'noScale' bone by its keyed rotation. A constraint may have changed the inherit mode, though.
    const like = keyed.inheritMode === current.inheritMode ? keyed : current;
    this.locals[bone] = this.inheritanceOf(bone).toLocal(this.worlds[bone], this.parentOf(bone), like) ?? current;
    this.states[bone] = 'clean';
  }

  /** Runs before a bone changes, so that its descendants can still recover their local values against it. */
  private dirtyDescendants(bone: number): void {
    if (this.armature.solverRules.recomputing !== 'if-dirty') return;
    const { children } = this.hierarchy;
    const pending = [...children[bone]];
    for (const child of pending) {
      if (this.states[child] === 'dirty') continue;
      if (this.states[child] === 'local-stale') this.recoverLocal(child);
      this.states[child] = 'dirty';
      for (const grandchild of children[child]) pending.push(grandchild);
    }
  }
}
