import { sampleClip } from '../pose/sampler.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { Solver } from '../pose/solver.js';
import { matrixDistance } from '../rig/geometry.js';
import type { Armature } from '../rig/rig.js';
import { constraintSkinSets } from './bone-bounds.js';
import { inputBones } from './kept-constraints.js';

/** A typical bone length in pixels, which weighs a bone's rotation error against its position error. */
const TYPICAL_BONE_LENGTH = 100;
/** A deviation up to this many pixels is rounding error. */
export const ROUNDING_NOISE = 1e-4;

/**
 * The bones at which a deviation starts: in some skin set they differ between the armatures, but their parents do not.
 */
function deviatingBones(source: Armature, baked: Armature, clip: number, seconds: number): number[] {
  return constraintSkinSets(source).flatMap((skins) => {
    const [expected, actual] = [source, baked].map((armature) =>
      new Solver(armature, new SkinLookup(armature, skins)).solve(sampleClip(armature, armature.clips[clip], seconds)),
    );
    const deviates = (bone: number): boolean =>
      bone >= 0 && matrixDistance(expected.matrixOf(bone), actual.matrixOf(bone), TYPICAL_BONE_LENGTH) > ROUNDING_NOISE;
    return source.bones.flatMap(({ parent }, bone) => (deviates(bone) && !deviates(parent) ? bone : []));
  });
}

/** Finds the `replaced` constraints whose keys make `baked` deviate from `source` at one time. */
export function findUnbakeableConstraints(
  { source, baked, clip, seconds }: { source: Armature; baked: Armature; clip: number; seconds: number },
  replaced: ReadonlySet<number>,
): number[] {
  const { constraints } = source;
  const moving = (bones: Set<number>, among: Iterable<number>): number[] =>
    [...among].filter((index) => constraints[index].bones.some((bone) => bones.has(bone)));
  const deviating = new Set(deviatingBones(source, baked, clip, seconds));
  const direct = moving(deviating, replaced);
  if (direct.length > 0) return direct;
  // A kept constraint may read local values, and the baked keys may give the same world transform by other local
  // values.
  const inputs = moving(deviating, constraints.keys()).flatMap((index) => [...inputBones(source, index)]);
  const indirect = moving(new Set(inputs), replaced);
  return indirect.length > 0 ? indirect : [...replaced];
}
