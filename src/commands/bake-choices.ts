// What --keep and --keep-bone choose in a rig.
import { isGlob, matchNames, namesOf, refuseUnmatched, unmatchedNames } from '../frames/select.js';
import { bakeableConstraints, kindOf } from '../ik-bake/kept-constraints.js';
import type { Settings } from '../options/options.js';
import type { Armature, Rig } from '../rig/rig.js';
import { quote } from '../support/errors.js';

const KINDS = ['ik', 'transform', 'path'];

/** What the user wants kept in one armature, by index. */
export interface KeptParts {
  constraints: number[];
  bones: Set<number>;
}

/** A missing name is an error. A glob without matches may be meant for another rig, so it only gives a warning. */
function checkNames(kind: string, wanted: string[], names: string[], warn: (message: string) => void): void {
  refuseUnmatched(
    kind,
    wanted.filter((name) => !isGlob(name)),
    names,
  );
  for (const name of unmatchedNames(wanted, names)) warn(`it has no ${kind} ${quote(name)} to keep`);
}

function keptConstraintsOf(armature: Armature, keep: string[]): number[] {
  const { constraints } = armature;
  const names = constraints.map(({ name }) => name);
  // Constraints of different kinds may share a name, which then stands for all of them.
  const named = new Set(matchNames(keep, names).map((index) => names[index]));
  return bakeableConstraints(armature).filter(
    (index) => named.has(names[index]) || keep.includes(kindOf(constraints[index])),
  );
}

/** The result is indexed by armature. */
export function chooseKeptParts({ armatures }: Rig, settings: Settings, warn: (message: string) => void): KeptParts[] {
  const { keep = [], keepBone = [], prune } = settings;
  const keptBones = prune ? keepBone : [];
  const constraintNames = armatures.flatMap(({ constraints }) => constraints.map(({ name }) => name));
  checkNames(
    'constraint',
    keep.filter((name) => !KINDS.includes(name)),
    constraintNames,
    warn,
  );
  checkNames(
    'bone',
    keptBones,
    armatures.flatMap(({ bones }) => namesOf(bones)),
    warn,
  );
  return armatures.map((armature) => ({
    constraints: keptConstraintsOf(armature, keep),
    bones: new Set(matchNames(keptBones, namesOf(armature.bones))),
  }));
}
