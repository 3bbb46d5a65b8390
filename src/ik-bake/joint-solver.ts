import { sampleClip } from '../pose/sampler.js';
import type { Skeleton } from '../pose/skeleton.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { Solver } from '../pose/solver.js';
import type { Clip } from '../rig/clips.js';
import { isPhysics } from '../rig/constraints.js';
import { wrapAngle } from '../rig/geometry.js';
import { parentsFirst } from '../rig/order.js';
import type { Armature } from '../rig/rig.js';
import { isScale, type KeyLayout } from '../rig/solved-ik.js';
import { type BoneValues, copyOfBone } from '../rig/values.js';
import { LocalValues } from './local-values.js';

/** Art at this scale is invisible, but the bone's matrix is invertible, so its children can still be keyed. */
const INVISIBLE_SCALE = 2e-4;

/** An armature at one time, with the replaced constraints solved. Both lists are indexed by bone. */
export interface SolvedPose {
  skeleton: Skeleton;
  /** The local values that the clip alone gives. */
  keyed: readonly Readonly<BoneValues>[];
  /** The local values that give the constrained pose. A rotation is within half a turn of the keyed one. */
  solved: readonly Readonly<BoneValues>[];
}

/**
 * Deactivates constraints by making them skin-only in no skin. They stay in the list, so that track indexes stay valid.
 */
export function withoutConstraints(armature: Armature, unused: ReadonlySet<number>): Armature {
  return {
    ...armature,
    constraints: armature.constraints.map((own, index) => (unused.has(index) ? { ...own, skinOnly: true } : own)),
    skins: armature.skins.map((skin) => ({ ...skin, constraints: skin.constraints?.filter((at) => !unused.has(at)) })),
  };
}

/** Solves an armature's `replaced` constraints. The bones that they move are its joints. */
export class JointSolver {
  /** Parents first. */
  readonly joints: number[];
  /** The local values of the solved rest pose, by joint. */
  readonly rest: Map<number, BoneValues>;
  private readonly solver: Solver;
  private readonly minScale: number;

  constructor(
    readonly armature: Armature,
    readonly replaced: ReadonlySet<number>,
    private readonly layout: KeyLayout,
  ) {
    const { constraints, bones } = armature;
    this.minScale = layout.groups.flat().some(isScale) ? INVISIBLE_SCALE : 0;
    const joints = new Set([...replaced].flatMap((index) => constraints[index].bones));
    this.joints = parentsFirst(bones).filter((bone) => joints.has(bone));
    // Kept constraints will act after the keys, so they must not be solved into them. Physics is off anyway, and its
    // constraints stay in the schedule because they too decide when bones are recomputed.
    const others = [...constraints.keys()].filter((index) => !replaced.has(index) && !isPhysics(constraints[index]));
    const allInUse = {
      ...withoutConstraints(armature, new Set(others)),
      bones: bones.map((bone) => ({ ...bone, skinOnly: false })),
    };
    this.solver = new Solver(allInUse, new SkinLookup(allInUse));
    const { solved } = this.solveAt(undefined, 0);
    this.rest = new Map(this.joints.map((joint) => [joint, solved[joint]]));
  }

  solveAt(clip: Clip | undefined, seconds: number): SolvedPose {
    const localPose = sampleClip(this.armature, clip, seconds);
    const keyed = localPose.bones.slice();
    const skeleton = this.solver.solve(localPose);
    const locals = new LocalValues(skeleton, this.minScale);
    for (const joint of this.joints) locals.add(joint, keyed[joint]);
    const solved = keyed.slice();
    for (const joint of this.joints) {
      const values = copyOfBone(keyed[joint]);
      for (const group of this.layout.groups) for (const channel of group) values[channel] = locals.get(joint)[channel];
      values.rotation = keyed[joint].rotation + wrapAngle(values.rotation - keyed[joint].rotation);
      solved[joint] = values;
    }
    return { skeleton, keyed, solved };
  }
}
