import type { Armature } from '../../rig/rig.js';
import { nestedArmatures } from '../../rig/validate.js';
import { foldName } from '../../support/names.js';

/** An armature is a mere prop beside one with this many times its bones, and at least as many clips. */
const PROP_RATIO = 3;

/** The first armature is often a prop or empty, so names, nesting and size decide. `hints` are likely names, best first. */
export function mainArmatureOf(armatures: Armature[], hints: string[]): Armature {
  const nested = new Set(armatures.flatMap(nestedArmatures));
  const named = hints.flatMap(
    (hint) => armatures.find(({ name }) => hint !== '' && foldName(name) === foldName(hint)) ?? [],
  );
  const outermost = armatures.filter((_, index) => !nested.has(index));
  const candidates = [...named, ...outermost];
  const first = candidates.find(({ slots }) => slots.length > 0) ?? candidates[0] ?? armatures[0];
  if (named.includes(first)) return first;
  const greater = outermost.filter(
    ({ bones, slots, clips }) =>
      slots.length > 0 && bones.length >= PROP_RATIO * first.bones.length && clips.length >= first.clips.length,
  );
  return greater.reduce((best, other) => (other.bones.length > best.bones.length ? other : best), first);
}
