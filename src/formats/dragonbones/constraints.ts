import { pathBones } from '../../rig/attachment-queries.js';
import type { PathRules, SolverRules } from '../../rig/constraint-rules.js';
import type { PathConstraint, WorldAnalyticIk } from '../../rig/constraints.js';
import { DEGREE } from '../../rig/geometry.js';
import { dependencyOrder, parentsFirst } from '../../rig/order.js';
import type { Armature, Bone } from '../../rig/rig.js';
import { quote, RigbakeError } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import type { Source } from '../format.js';
import type { ArmatureLookup, Project } from './armature-lookup.js';
import { choiceOf, namedParts } from './values.js';

const SOLVER_RULES: SolverRules = { recovery: 'exact', recoversLazily: true, recomputing: 'never' };

const PATH_RULES: Omit<PathRules, 'stepsBeforeFirstBone'> = {
  needsPositiveMix: false,
  rotationNeedsPositiveMix: false,
  wrapsOnce: false,
  singularIsMirrored: false,
  scalesSpacing: false,
  skipsZeroLengthBones: false,
  stepsBack: true,
  zeroStepFollowsTangent: false,
  stretchesPosition: false,
  segmentStart: 0,
  resumesSearch: 'never',
  tangents: 'central-difference',
  readsAllSkins: true,
  readsSlotBone: true,
};

function readIk(fields: Fields, bones: Bone[], { boneIndex }: ArmatureLookup, source: Source): WorldAnalyticIk[] {
  const bone = boneIndex.get(fields.string('bone'));
  const target = boneIndex.get(fields.string('target'));
  if (bone === undefined || target === undefined) {
    source.warn(`IK constraint ${quote(fields.string('name'))} names a bone that does not exist, and is skipped`);
    return [];
  }
  const { parent } = bones[bone];
  const rest = { bend: fields.boolean('bendPositive', true) ? 1 : -1, mix: fields.number('weight', 1) };
  const chain = fields.number('chain') > 0 && parent >= 0 ? [parent, bone] : [bone];
  return [{ kind: 'world-analytic-ik', name: fields.string('name'), bones: chain, target, rest }];
}

function readPath(fields: Fields, { boneIndex, slotIndex }: ArmatureLookup): PathConstraint[] {
  const slot = slotIndex.get(fields.string('target'));
  const bones = [
    ...new Set(
      fields.array('bones').flatMap((name) => (typeof name === 'object' ? [] : (boneIndex.get(String(name)) ?? []))),
    ),
  ];
  if (slot === undefined || bones.length === 0) return [];
  const spacingMode = choiceOf(fields, 'spacingMode', ['length', 'fixed', 'percent']) ?? 'length';
  const rotateMode = choiceOf(fields, 'rotateMode', ['tangent', 'chain', 'chainScale']) ?? 'tangent';
  const stepsByLength = spacingMode === 'length' || rotateMode === 'chainScale';
  const translateMix = fields.number('translateMix', 1);
  return [
    {
      kind: 'path',
      name: fields.string('name'),
      bones,
      slot,
      pathName: fields.string('targetDisplay') || fields.string('target'),
      positionMode: choiceOf(fields, 'positionMode', ['percent', 'fixed']) ?? 'percent',
      spacingMode: stepsByLength ? 'paddedLength' : spacingMode,
      rotateMode,
      rotateOffset: fields.number('rotateOffset') * DEGREE,
      rest: {
        position: fields.number('position'),
        spacing: fields.number('spacing'),
        mixRotate: fields.number('rotateMix', 1),
        mixX: translateMix,
        mixY: translateMix,
      },
      rules: { ...PATH_RULES, stepsBeforeFirstBone: !stepsByLength },
    },
  ];
}

/** The order in which the runtime computes bones: parents first, and whatever a constraint reads before its chain. */
function boneOrder(armature: Armature, ik: WorldAnalyticIk[], paths: PathConstraint[]): number[] {
  const { bones } = armature;
  // A cycle of parents has a message of its own.
  parentsFirst(bones);
  const needs = bones.map(({ parent }) => (parent < 0 ? [] : [parent]));
  for (const { bones: chain, target } of ik) needs[chain[0]].push(target);
  for (const { bones: chain, slot } of paths) {
    needs[chain[0]] = needs[chain[0]].concat(pathBones(armature, slot));
    // The whole chain is placed when its first bone is due.
    for (const bone of chain.slice(1)) {
      needs[bone].push(chain[0]);
      if (bones[bone].parent >= 0 && !chain.includes(bones[bone].parent)) needs[chain[0]].push(bones[bone].parent);
    }
  }
  return dependencyOrder(
    bones.length,
    (bone) => needs[bone],
    (cycle) =>
      new RigbakeError(
        `a constraint on bone ${quote(bones[cycle[0]].name)} has a target that depends on its own result, in a cycle`,
        'Move the target out of the chain that it steers.',
      ),
  );
}

/** A constraint runs when its first bone is due. On one bone, IK runs before paths, and each kind in the file's order. */
export function readConstraints(
  armature: Armature,
  lookup: ArmatureLookup,
  { source, major }: Project,
): Pick<Armature, 'constraints' | 'solverRules'> {
  const { fields } = lookup;
  const ik = namedParts(fields, 'ik').flatMap((entry) => readIk(entry, armature.bones, lookup, source));
  const paths = major === 6 ? [] : namedParts(fields, 'path').flatMap((entry) => readPath(entry, lookup));
  const places: number[] = [];
  for (const [place, bone] of boneOrder(armature, ik, paths).entries()) places[bone] = place;
  const constraints = [...ik, ...paths].sort((first, second) => places[first.bones[0]] - places[second.bones[0]]);
  return { constraints, solverRules: SOLVER_RULES };
}
