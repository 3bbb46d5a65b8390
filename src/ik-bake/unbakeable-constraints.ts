import { sampleClip } from '../pose/sampler.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { Solver } from '../pose/solver.js';
import type { Clip } from '../rig/clips.js';
import { applyAll, type Matrix, matrixDistance } from '../rig/geometry.js';
import type { Armature } from '../rig/rig.js';
import { type Comparison, type Deviation, maxDistance, playersOf } from './deviation.js';
import { type JointSolver, withoutConstraints } from './joint-solver.js';
import { inputBones } from './kept-constraints.js';
import { secondsAt } from './sample-times.js';
import { constraintSkinSets } from './skin-sets.js';

/** A typical bone length in pixels, which weighs a bone's rotation error against its position error. */
const TYPICAL_BONE_LENGTH = 100;
/** A deviation up to this many pixels is rounding error. */
const ROUNDING_NOISE = 1e-4;

/**
 * Whether a clip may get keys. A slider mixes its clip into every other clip, and a blend tree adds up its children's
 * keys, so keys in either would apply twice.
 */
export function takesKeys({ constraints, clips }: Armature, clip: Clip): boolean {
  return (
    clip.children.length === 0 && !constraints.some((other) => other.kind === 'slider' && clips[other.clip] === clip)
  );
}

function differ(first: Matrix, second: Matrix, pixels: number): boolean {
  return !(matrixDistance(first, second, TYPICAL_BONE_LENGTH) <= pixels);
}

/** The `replaced` constraints that move the bones at which a deviation starts. */
function constraintsAtFault(
  armature: Armature,
  isOff: (bone: number) => boolean,
  replaced: Iterable<number>,
): number[] {
  const { constraints, bones } = armature;
  const deviates = (bone: number): boolean => bone >= 0 && isOff(bone);
  const deviating = new Set(bones.flatMap(({ parent }, bone) => (deviates(bone) && !deviates(parent) ? bone : [])));
  const moving = (moved: Set<number>, among: Iterable<number>): number[] =>
    [...among].filter((index) => constraints[index].bones.some((bone) => moved.has(bone)));
  const direct = moving(deviating, replaced);
  if (direct.length > 0) return direct;
  // A kept constraint may read local values, and the baked keys may give the same world transform by other local
  // values.
  const inputs = moving(deviating, constraints.keys()).flatMap((index) => [...inputBones(armature, index)]);
  const indirect = moving(new Set(inputs), replaced);
  return indirect.length > 0 ? indirect : [...replaced];
}

/** The `replaced` constraints that cause a deviation in the written file. */
export function strayingConstraints(comparison: Comparison, deviation: Deviation, replaced: number[]): number[] {
  const { armature: index, clip, tick, error } = deviation;
  const armature = comparison.source.armatures[index];
  const [expected, actual] = playersOf(comparison, { armature: index, clip, skins: armature.defaultSkins }).map(
    (player) => player.poseAt(secondsAt(armature.clips[clip], tick)).bones,
  );
  const isOff = new Set(
    comparison.sourceBones[index].filter((bone, at) => differ(expected[bone], actual[at], error / 10)),
  );
  return constraintsAtFault(armature, (bone) => isOff.has(bone), replaced);
}

/**
 * Makes the function that gives the replaced constraints which even exact keys cannot reproduce at one time. The joints
 * get their solved values, and the pose must then be the source's in every skin.
 */
export function unbakeableTest(
  jointSolver: JointSolver,
  outlines: number[][],
  tolerance: number,
): (clip: Clip | undefined, seconds: number) => number[] {
  const { armature: source, replaced, rest, joints } = jointSolver;
  const bones = source.bones.map((bone, index) => ({ ...bone, rest: rest.get(index) ?? bone.rest }));
  const baked = { ...withoutConstraints(source, replaced), bones };
  const solvers = constraintSkinSets(source).map((skins) =>
    [source, baked].map((armature) => new Solver(armature, new SkinLookup(armature, skins))),
  );
  const keyable = new Set(source.clips.filter((clip) => takesKeys(source, clip)));
  const limit = Math.max(tolerance, ROUNDING_NOISE);
  return (clip, seconds) => {
    const solved = clip && keyable.has(clip) ? jointSolver.solveAt(clip, seconds).solved : undefined;
    for (const [sourceSolver, bakedSolver] of solvers) {
      const localPose = sampleClip(baked, clip, seconds);
      if (solved) for (const joint of joints) localPose.bones[joint] = { ...solved[joint] };
      const [expected, actual] = [sourceSolver.solve(sampleClip(source, clip, seconds)), bakedSolver.solve(localPose)];
      const strays = (outline: number[], bone: number): boolean =>
        maxDistance(applyAll(expected.matrixOf(bone), outline), applyAll(actual.matrixOf(bone), outline)) > limit;
      const isOff = (bone: number): boolean => differ(expected.matrixOf(bone), actual.matrixOf(bone), ROUNDING_NOISE);
      if (outlines.some(strays)) return constraintsAtFault(source, isOff, replaced);
    }
    return [];
  };
}
