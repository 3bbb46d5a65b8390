import { createStep } from '../pose/constraints/create.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { tracksOf } from '../rig/clip-queries.js';
import { type Constraint, isIk, isPhysics } from '../rig/constraints.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { SolvedIk } from '../rig/solved-ik.js';

/** Why keys do not replace a constraint. 'asked' means that the user wants it kept. */
export type Obstacle = 'asked' | 'skin' | 'slider' | 'physics' | 'order' | 'inexact';

/** Whether keys can replace this kind of constraint. Physics and sliders depend on more than the clip and the time. */
function isBakeable(constraint: Constraint): boolean {
  return !isPhysics(constraint) && constraint.kind !== 'slider';
}

/** The indexes of the constraints that baking tries to replace. */
export function bakeableConstraints({ constraints }: Armature): number[] {
  return constraints.flatMap((constraint, index) => (isBakeable(constraint) ? index : []));
}

/** The kind by which the user chooses constraints. */
export function kindOf(constraint: Constraint): string {
  return isIk(constraint) ? 'ik' : constraint.kind;
}

export function hasBakeable(armature: Armature): boolean {
  return bakeableConstraints(armature).length > 0;
}

/** Whether a baked rig, read back from its file, has lost exactly the constraints that `solved` replaces. */
export function hasOnlyKeptConstraints(baked: Rig, source: Rig, solved: SolvedIk): boolean {
  const countOf = ({ armatures }: Rig): number =>
    armatures.reduce((sum, { constraints }) => sum + constraints.length, 0);
  return countOf(baked) === solved.reduce((left, { replaced }) => left - replaced.size, countOf(source));
}

/** The bones that a constraint moves, and those that it follows in any skin. */
export function bonesOfConstraint(armature: Armature, index: number): number[] {
  const { moves, targets } = createStep({ armature, index, skinLookup: new SkinLookup(armature) });
  return [...moves, ...targets];
}

/** Every bone on which a constraint's result depends: its own bones, its targets, and the ancestors of both. */
export function inputBones(armature: Armature, index: number): Set<number> {
  const inputs = new Set(bonesOfConstraint(armature, index));
  for (const bone of inputs) if (armature.bones[bone].parent >= 0) inputs.add(armature.bones[bone].parent);
  return inputs;
}

/**
 * The constraints whose values or bones a slider keys. Shared bones count because a slider's keys are relative to the
 * rest pose, which baking changes.
 */
function drivenBySliders({ constraints, clips }: Armature): Set<number> {
  const sliders = constraints.filter((constraint) => constraint.kind === 'slider');
  const bones = new Set(sliders.flatMap((slider) => slider.bones));
  const tracks = sliders.flatMap(({ clip }) => tracksOf(clips[clip]));
  return new Set([
    ...tracks.flatMap((track) => (track.target === 'constraints' ? track.index : [])),
    ...constraints.flatMap((constraint, index) => (constraint.bones.some((bone) => bones.has(bone)) ? index : [])),
  ]);
}

/**
 * The constraints that an obstacle keeps in the baked rig, by index. `known` holds the obstacles that the rig's
 * structure does not show.
 *
 * Keys act before all constraints. So a constraint is also kept if an earlier kept one moves a bone that it reads, or
 * reads a bone that it moves.
 */
export function keptConstraints(armature: Armature, known: ReadonlyMap<number, Obstacle>): Map<number, Obstacle> {
  const kept = new Map<number, Obstacle>();
  const driven = drivenBySliders(armature);
  // By bone: the obstacle for later constraints, once a kept constraint has moved or read that bone.
  const moved = new Map<number, Obstacle>();
  const read = new Map<number, Obstacle>();
  for (const [index, constraint] of armature.constraints.entries()) {
    const inputs = [...inputBones(armature, index)];
    const ownObstacle = (): Obstacle | undefined => {
      if (known.get(index) === 'asked') return 'asked';
      if (isPhysics(constraint)) return 'physics';
      if (constraint.kind === 'slider' || driven.has(index)) return 'slider';
      if (constraint.skinOnly) return 'skin';
      return known.get(index);
    };
    const obstacle =
      ownObstacle() ??
      [...inputs.map((bone) => moved.get(bone)), ...constraint.bones.map((bone) => read.get(bone))].find(Boolean);
    if (!obstacle) continue;
    kept.set(index, obstacle);
    const passedOn = obstacle === 'physics' || obstacle === 'slider' ? obstacle : 'order';
    for (const bone of constraint.bones) moved.set(bone, passedOn);
    for (const bone of inputs) read.set(bone, passedOn);
  }
  return kept;
}
