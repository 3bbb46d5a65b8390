import { sampleClip } from '../pose/sampler.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { Solver } from '../pose/solver.js';
import type { Clip } from '../rig/clips.js';
import { isPhysics } from '../rig/constraints.js';
import { wrapAngle } from '../rig/geometry.js';
import type { Armature } from '../rig/rig.js';
import type { KeyLayout } from '../rig/solved-ik.js';
import type { BoneValues } from '../rig/values.js';
import { bakedAtRest, withoutConstraints } from './baked-armature.js';
import { LocalValues } from './local-values.js';

export interface SolvedJoint {
  /** `solved` holds the local values that give the constrained pose, and `keyed` those that the clip alone gives. */
  solved: BoneValues;
  keyed: BoneValues;
}

/** A copy of the values whose rotation is unwrapped to within half a turn of the rotation of `like`. */
export function withRotationNear(values: BoneValues, like: BoneValues): BoneValues {
  return { ...values, rotation: like.rotation + wrapAngle(values.rotation - like.rotation) };
}

/** Solves an armature's `replaced` constraints. The bones that they move are its joints. */
export class JointSolver {
  /** The local values of the solved rest pose, by bone, in the order of the joints. */
  readonly rest: Map<number, BoneValues>;
  /** The armature without the replaced constraints, and with the solved rest pose. */
  readonly baked: Armature;
  private readonly joints: number[];
  private readonly solver: Solver;

  constructor(
    private readonly armature: Armature,
    readonly replaced: Set<number>,
    kept: Iterable<number>,
    private readonly layout: KeyLayout,
  ) {
    const { constraints, bones } = armature;
    this.joints = [...new Set([...replaced].flatMap((index) => constraints[index].bones))];
    // Kept constraints will act after the keys, so they must not be solved into them. Physics is off anyway, and its
    // constraints stay in the schedule because they too decide when bones are recomputed.
    const others = [...kept].filter((index) => !isPhysics(constraints[index]));
    const allInUse = {
      ...withoutConstraints(armature, new Set(others)),
      bones: bones.map((bone) => ({ ...bone, skinOnly: false })),
    };
    this.solver = new Solver(allInUse, new SkinLookup(allInUse));
    this.rest = new Map(
      this.solveAt(undefined, 0).map(({ solved, keyed }, joint) => [
        this.joints[joint],
        withRotationNear(solved, keyed),
      ]),
    );
    this.baked = bakedAtRest(armature, { rest: this.rest, replaced });
  }

  solveAt(clip: Clip | undefined, seconds: number): SolvedJoint[] {
    const localPose = sampleClip(this.armature, clip, seconds);
    // Copy the values, since constraints may modify the local pose.
    const keyed = new Map(this.joints.map((joint) => [joint, { ...localPose.bones[joint] }]));
    const locals = new LocalValues(this.solver.solve(localPose), this.layout.minScale ?? 0);
    for (const [joint, values] of [...keyed].sort(([first], [second]) => first - second)) locals.add(joint, values);
    return [...keyed].map(([joint, values]) => ({ solved: locals.get(joint), keyed: values }));
  }
}
