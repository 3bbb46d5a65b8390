// What --keep and --keep-bone choose in a rig.
import { matchNames, namesOf, unmatchedGlobsOrThrow } from '../frames/select.js';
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
  const checkNames = (kind: string, wanted: string[], names: string[]): void => {
    for (const glob of unmatchedGlobsOrThrow(kind, wanted, names)) warn(`it has no ${kind} ${quote(glob)} to keep`);
  };
  checkNames(
    'constraint',
    keep.filter((name) => !KINDS.includes(name)),
    constraintNames,
  );
  checkNames(
    'bone',
    keptBones,
    armatures.flatMap(({ bones }) => namesOf(bones)),
  );
  return armatures.map((armature) => ({
    constraints: keptConstraintsOf(armature, keep),
    bones: new Set(matchNames(keptBones, namesOf(armature.bones))),
  }));
}
