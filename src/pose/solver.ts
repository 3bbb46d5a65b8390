import type { PathConstraint } from '../rig/constraints.js';
import { applyAll, determinant, IDENTITY, type Matrix } from '../rig/geometry.js';
import { solveOrder } from '../rig/order.js';
import type { Armature } from '../rig/rig.js';
import { aimBone, reachWithLimb } from './analytic-ik.js';
import { solveChain } from './chain-ik.js';
import { composed, inherit, type WorldBone } from './inherit.js';
import { Warp } from './lattice.js';
import { followPath } from './path.js';
import type { Simulation } from './physics.js';
import type { Sample } from './sampler.js';
import type { SkinLookup } from './skin-lookup.js';
import { deformed, type Skeleton, skin } from './skinning.js';

/** Turns an armature's local values into world transforms: hierarchy, IK, paths and physics. */
export class Solver {
  private readonly order: number[];
  /** By the bone at which they begin. */
  private readonly limbs = new Map<number, number[]>();
  private readonly paths = new Map<number, PathConstraint[]>();

  constructor(
    private readonly armature: Armature,
    private readonly skinLookup: SkinLookup,
  ) {
    this.order = solveOrder(armature);
    for (const [index, { solver, bones }] of armature.ik.entries()) {
      if (solver === 'analytic') this.limbs.set(bones[0], [...(this.limbs.get(bones[0]) ?? []), index]);
    }
    for (const path of armature.paths) this.paths.set(path.bones[0], [...(this.paths.get(path.bones[0]) ?? []), path]);
  }

  solve(sample: Sample, simulation?: Simulation): Skeleton {
    const skeleton: Skeleton = { bones: new Array(this.order.length), warps: new Map(), deforms: sample.deforms };
    for (const bone of this.order) {
      this.compute(bone, sample, skeleton);
      for (const index of this.limbs.get(bone) ?? []) this.solveLimb(index, sample, skeleton);
      for (const path of this.paths.get(bone) ?? []) this.solvePath(path, sample, skeleton);
    }
    const angles = this.chainAngles(sample, skeleton.bones);
    if (angles.size > 0 || simulation) skeleton.bones = this.inheritAgain(sample, angles, simulation);
    return skeleton;
  }

  /** Computes a bone from its parent, unless a constraint has placed it already. */
  private compute(index: number, sample: Sample, skeleton: Skeleton): WorldBone {
    const { bones, warps } = skeleton;
    if (bones[index]) return bones[index];
    const bone = this.armature.bones[index];
    const parent = bone.parent < 0 ? undefined : this.compute(bone.parent, sample, skeleton);
    const world = inherit(bone, sample.bones[index], parent);
    const parentWarp = warps.get(bone.parent);
    if (bone.lattice) {
      const points = deformed(bone.lattice.points, sample.deforms.get(bone.lattice.deform));
      const warp = new Warp(bone.lattice, parentWarp?.mapAll(points) ?? applyAll(parent?.matrix ?? IDENTITY, points));
      warps.set(index, warp);
      world.matrix = warp.matrix;
    } else if (parentWarp) {
      let ancestor = bone.parent;
      while (warps.has(ancestor)) ancestor = this.armature.bones[ancestor].parent;
      world.matrix = parentWarp.carry(sample.bones[index], bones[ancestor]?.matrix ?? IDENTITY);
    }
    bones[index] = world;
    return world;
  }

  private solveLimb(index: number, sample: Sample, skeleton: Skeleton): void {
    const { bones: chain, target } = this.armature.ik[index];
    const [upper, lower] = chain.map((bone) => this.compute(bone, sample, skeleton));
    const goal = skeleton.bones[target].matrix;
    if (!lower) {
      upper.matrix = aimBone(upper.matrix, goal, sample.ik[index].weight);
      return;
    }
    const parent: WorldBone | undefined = skeleton.bones[this.armature.bones[chain[0]].parent];
    const limb = {
      upper: upper.matrix,
      lower: lower.matrix,
      lowerLength: this.armature.bones[chain[1]].length,
      mirrored: parent !== undefined && determinant(parent.matrix) < 0,
    };
    [upper.matrix, lower.matrix] = reachWithLimb(limb, goal, sample.ik[index]);
  }

  private solvePath(constraint: PathConstraint, sample: Sample, skeleton: Skeleton): void {
    const path = this.skinLookup.attachment(constraint.slot, sample.slots[constraint.slot].attachment);
    if (path?.kind !== 'path' || path.name !== constraint.path) return;
    const slot = this.armature.slots[constraint.slot];
    const bones = constraint.bones.map((bone) => ({
      matrix: this.compute(bone, sample, skeleton).matrix,
      length: this.armature.bones[bone].length,
    }));
    const mirrored = determinant(skeleton.bones[slot.bone].matrix) < 0;
    const matrices: Matrix[] = followPath(constraint, { path, points: skin(path, slot, skeleton), mirrored, bones });
    for (const [link, bone] of constraint.bones.entries()) skeleton.bones[bone].matrix = matrices[link];
  }

  /** The world angle that chain IK gives each bone. */
  private chainAngles(sample: Sample, bones: WorldBone[]): Map<number, number> {
    const angles = new Map<number, number>();
    for (const [index, chain] of this.armature.ik.entries()) {
      if (chain.solver !== 'chain') continue;
      const target = bones[chain.target];
      const joints = chain.bones.map((bone) => bones[bone].matrix);
      const solved = solveChain(joints, target.matrix, sample.ik[index], chain.arcAnchor);
      if (!solved) continue;
      if (sample.ik[index].mimic) solved.push(target.angle);
      for (const [link, angle] of solved.entries()) angles.set(chain.bones[link], angle);
    }
    return angles;
  }

  private inheritAgain(sample: Sample, angles: Map<number, number>, simulation?: Simulation): WorldBone[] {
    const bones: WorldBone[] = new Array(this.order.length);
    for (const index of this.order) {
      const bone = this.armature.bones[index];
      const angle = angles.get(index);
      if (simulation) bones[index] = simulation.place(index, sample.bones[index], bones[bone.parent], angle);
      else {
        const world = inherit(bone, sample.bones[index], bones[bone.parent]);
        bones[index] = angle === undefined ? world : composed({ ...world, angle });
      }
    }
    return bones;
  }
}
