import { applyInto, IDENTITY, type Matrix } from '../rig/geometry.js';
import type { Armature } from '../rig/rig.js';
import type { BoneValues } from '../rig/values.js';
import { composed, inherit, type WorldBone } from './inherit.js';
import { recoverLocal } from './inherit-modes.js';
import { Warp } from './lattice.js';
import { deformed, type Sample } from './sample.js';

/** A bone that has not been computed, as one that is not in use never is. */
const UNPLACED: Readonly<WorldBone> = {
  matrix: { a: 0, b: 0, c: 0, d: 0, x: 0, y: 0 },
  angle: 0,
  scaleX: 0,
  scaleY: 0,
  alpha: 1,
  mirrored: 'never',
};

/** One pose of an armature, in its own space, as the solver's steps work on it. */
export class Skeleton {
  readonly armature: Armature;
  readonly bones: WorldBone[];
  /** By bone, for those that are lattices. */
  readonly warps = new Map<number, Warp>();
  /** By bone: a world angle that takes the place of the inherited one. */
  readonly heldAngles = new Map<number, number>();
  /** The sample's values, as constraints have changed them. */
  private readonly locals: BoneValues[];
  /** Bones whose world transform a constraint has set, and whose local values have yet to follow. */
  private readonly unrecovered = new Set<number>();
  /** Whether neither a bone's local values nor an ancestor have changed since it was placed. */
  private readonly undisturbed: boolean[];

  /** `children` lists them for each bone. */
  constructor(
    private readonly children: number[][],
    readonly sample: Sample,
  ) {
    const { armature } = sample;
    this.armature = armature;
    this.bones = armature.bones.map(() => UNPLACED);
    this.undisturbed = armature.bones.map(() => false);
    this.locals = sample.bones.slice();
  }

  matrixOf(bone: number): Matrix {
    return this.bones[bone].matrix;
  }

  /** The identity for a root. */
  parentMatrixOf(bone: number): Matrix {
    return this.parentOf(bone)?.matrix ?? IDENTITY;
  }

  parentOf(bone: number): WorldBone | undefined {
    const { parent } = this.armature.bones[bone];
    return parent < 0 ? undefined : this.bones[parent];
  }

  localOf(bone: number): Readonly<BoneValues> {
    if (this.unrecovered.size > 0 && this.unrecovered.delete(bone)) this.recover(bone);
    return this.locals[bone];
  }

  /** The world transform follows when the bone is next computed. */
  setLocal(bone: number, values: BoneValues): void {
    this.disturbBelow(bone);
    this.undisturbed[bone] = false;
    this.unrecovered.delete(bone);
    this.locals[bone] = values;
  }

  /** The local values follow, as the armature's rules say. */
  setMatrix(bone: number, matrix: Matrix): void {
    this.disturbBelow(bone);
    this.undisturbed[bone] = true;
    const { angle, scaleX, scaleY, alpha, mirrored } = this.bones[bone];
    this.bones[bone] = { matrix, angle, scaleX, scaleY, alpha, mirrored };
    if (this.armature.solverRules.recoversLate) this.unrecovered.add(bone);
    else this.recover(bone);
  }

  /** Brings a bone up to date, as the schedule asks. */
  update(bone: number): void {
    const { recomputing } = this.armature.solverRules;
    if (recomputing === 'if-disturbed' && this.undisturbed[bone]) return;
    if (recomputing === 'from-keys') this.setLocal(bone, this.sample.bones[bone]);
    this.compute(bone);
  }

  /** Computes a bone's world transform from its local values and its parent. */
  compute(index: number): void {
    const bone = this.armature.bones[index];
    const world = inherit(bone, this.localOf(index), this.parentOf(index));
    if (bone.lattice || this.warps.size > 0) world.matrix = this.warp(index) ?? world.matrix;
    const angle = this.heldAngles.size > 0 ? this.heldAngles.get(index) : undefined;
    world.angle = angle ?? world.angle;
    this.bones[index] = angle === undefined ? world : composed(world);
    this.undisturbed[index] = true;
  }

  /** The matrix of a bone that is a lattice or stands on one. */
  private warp(index: number): Matrix | undefined {
    const { lattice, parent } = this.armature.bones[index];
    const parentWarp = this.warps.get(parent);
    if (lattice) {
      const points = deformed(lattice.points, this.sample.deforms.get(lattice.deform));
      const warp = new Warp(
        lattice,
        parentWarp?.mapInPlace(points) ?? applyInto(this.parentMatrixOf(index), points, points),
      );
      this.warps.set(index, warp);
      return warp.matrix;
    }
    let ancestor = parent;
    while (this.warps.has(ancestor)) ancestor = this.armature.bones[ancestor].parent;
    return parentWarp?.carry(this.locals[index], ancestor < 0 ? IDENTITY : this.matrixOf(ancestor));
  }

  private recover(bone: number): void {
    const keyed = this.sample.bones[bone];
    // A slider may have changed the mode.
    const like = keyed.inheritMode === this.locals[bone].inheritMode ? keyed : this.locals[bone];
    const { recovery } = this.armature.solverRules;
    const recovered = recoverLocal(this.matrixOf(bone), this.parentOf(bone)?.matrix, like, recovery);
    if (recovered) this.locals[bone] = recovered;
  }

  /** Before a bone changes, its descendants recover their local values against it as it still is. */
  private disturbBelow(bone: number): void {
    if (this.armature.solverRules.recomputing !== 'if-disturbed') return;
    const pending = [...this.children[bone]];
    for (const child of pending) {
      if (!this.undisturbed[child]) continue;
      if (this.unrecovered.delete(child)) this.recover(child);
      this.undisturbed[child] = false;
      for (const grandchild of this.children[child]) pending.push(grandchild);
    }
  }
}
