import type { Armature } from '../../rig/rig.js';
import { nestedArmatures } from '../../rig/validate.js';
import { foldName } from '../../support/names.js';

/**
 * The first armature counts as a prop if another has at least this many times its bones, and at least as many clips.
 */
const MAIN_BONE_RATIO = 3;

/**
 * Chooses the main character, since a file's first armature is often a prop or empty. Prefers an armature named in
 * `hints`, best first. Otherwise takes the first that has slots and is not nested, unless another is much larger.
 */
export function mainArmatureOf(armatures: Armature[], hints: string[]): Armature {
  const nested = new Set(armatures.flatMap(nestedArmatures));
  const named = hints.flatMap(
    (hint) => armatures.find(({ name }) => hint !== '' && foldName(name) === foldName(hint)) ?? [],
  );
  const topLevel = armatures.filter((_, index) => !nested.has(index));
  const candidates = [...named, ...topLevel];
  const first = candidates.find(({ slots }) => slots.length > 0) ?? candidates[0] ?? armatures[0];
  if (named.includes(first)) return first;
  const muchLarger = topLevel.filter(
    ({ bones, slots, clips }) =>
      slots.length > 0 && bones.length >= MAIN_BONE_RATIO * first.bones.length && clips.length >= first.clips.length,
  );
  return muchLarger.reduce((best, other) => (other.bones.length > best.bones.length ? other : best), first);
}
