import type { ListedConstraint } from '../rig/listed-constraints.js';
import { bonesUnderPath } from '../rig/order.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { SolvedIk } from '../rig/solved-ik.js';

/** Why keys cannot stand in for a constraint. */
export type Obstacle = 'skin' | 'slider' | 'physics' | 'order' | 'inexact';

/** The others move bones by more than the clip and the time, so they always pass through. */
export function isBakeable({ kind }: ListedConstraint): boolean {
  return kind === 'ik' || kind === 'transform' || kind === 'path';
}

export function hasBakeable({ ik, constraints }: Armature): boolean {
  return ik.length > 0 || constraints.some(isBakeable);
}

/** Whether a baked rig, read back from its file, has lost exactly the constraints that `solved` replaces. */
export function hasOnlyKeptConstraints(baked: Rig, source: Rig, solved: SolvedIk): boolean {
  const kept = source.armatures.flatMap(({ constraints }, armature) =>
    constraints.filter((_, index) => !solved[armature].replaced.has(index)),
  );
  return baked.armatures.reduce((sum, { ik, constraints }) => sum + ik.length + constraints.length, 0) === kept.length;
}

/** The bones that it follows, beside its own. */
function targetsOf(constraint: ListedConstraint, armature: Armature): number[] {
  switch (constraint.kind) {
    case 'ik':
      return [constraint.target];
    case 'transform':
      return [constraint.source];
    case 'path':
      return bonesUnderPath(armature, constraint.slot);
    case 'spring':
      return [];
    case 'slider':
      return constraint.driver ? [constraint.driver.bone] : [];
  }
}

/** Every bone on which its result depends: its own, its targets, and their ancestors. */
export function inputsOf(constraint: ListedConstraint, armature: Armature): Set<number> {
  const inputs = new Set([...constraint.bones, ...targetsOf(constraint, armature)]);
  for (const bone of inputs) if (armature.bones[bone].parent >= 0) inputs.add(armature.bones[bone].parent);
  return inputs;
}

/** The constraints whose values a slider keys, or whose bones: its keys count from a rest pose that baking moves. */
function drivenBySliders({ constraints, clips }: Armature): Set<number> {
  const sliders = constraints.filter((constraint) => constraint.kind === 'slider');
  const bones = new Set(sliders.flatMap((slider) => slider.bones));
  const tracks = sliders.flatMap(({ clip }) => clips[clip].timelines.flatMap((timeline) => timeline.tracks));
  return new Set([
    ...tracks.flatMap((track) => (track.target === 'constraints' ? track.index : [])),
    ...constraints.flatMap((constraint, index) => (constraint.bones.some((bone) => bones.has(bone)) ? index : [])),
  ]);
}

/**
 * The constraints that stay, by their places in the list. Keys act before every constraint does, so one also stays if
 * an earlier one that stays moves what it reads, or reads what it moves. `inexact` holds those that failed a trial.
 */
export function keptConstraints(armature: Armature, inexact: ReadonlySet<number>): Map<number, Obstacle> {
  const driven = drivenBySliders(armature);
  const kept = new Map<number, Obstacle>();
  const moved = new Map<number, Obstacle>();
  const read = new Map<number, Obstacle>();
  for (const [index, constraint] of armature.constraints.entries()) {
    const inputs = [...inputsOf(constraint, armature)];
    const ownObstacle = (): Obstacle | undefined => {
      if (constraint.kind === 'spring') return 'physics';
      if (constraint.kind === 'slider' || driven.has(index)) return 'slider';
      if (constraint.skinOnly) return 'skin';
      return inexact.has(index) ? 'inexact' : undefined;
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

/** IK holds a joint's angle against a parent that physics moves; keys cannot. */
export function physicsReachesIk({ bones, ik }: Armature): boolean {
  return ik.some((chain) =>
    chain.bones.some((joint) => {
      for (let bone = joint; bone >= 0; bone = bones[bone].parent) {
        const { sway = 0, rotationDamping = 0 } = bones[bone].physics ?? {};
        if (sway > 0 || rotationDamping > 0) return true;
      }
      return false;
    }),
  );
}
