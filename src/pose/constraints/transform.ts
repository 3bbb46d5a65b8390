import type { PropertyLink, TransformConstraint } from '../../rig/constraints.js';
import {
  clamp,
  heading,
  lerp,
  type Matrix,
  rotateAxes,
  rotateMatrix,
  scaleAxes,
  withOrigin,
  wrapAngle,
  wrapAngleOnce,
} from '../../rig/geometry.js';
import type { Armature } from '../../rig/rig.js';
import { copyOfBone, type TransformProperty } from '../../rig/values.js';
import { mutableChannels } from '../local-pose.js';
import type { Skeleton } from '../skeleton.js';
import type { ConstraintStep, StepContext } from './step.js';
import { angleBetweenAxes, handednessOf, worldProperty, worldPropertyPositiveAngle } from './world-properties.js';

type Mixes = TransformConstraint['rest'];

const QUARTER_TURN = Math.PI / 2;
const SMALLEST_SCALE = 1e-5;

/** The value towards which a link drives its property. */
function goalOf(skeleton: Skeleton, constraint: TransformConstraint, link: PropertyLink): number {
  const { source, readsLocal, offsets, rules } = constraint;
  const readWorld = rules.readsPositiveAngle ? worldPropertyPositiveAngle : worldProperty;
  const reading = readsLocal
    ? skeleton.localOf(source)[link.from] + offsets[link.from]
    : readWorld(skeleton.matrixOf(source), link.from, offsets);
  const { toOffset, limit } = link;
  const goal = toOffset + (reading - link.fromOffset) * link.scale;
  return limit === undefined ? goal : clamp(goal, Math.min(toOffset, limit), Math.max(toOffset, limit));
}

/** The angle by which the constraint rotates the y axis at a mix of 1. */
function skewRotation(matrix: Matrix, goal: number, constraint: TransformConstraint, source: Matrix): number {
  const { additive, offsets, rules } = constraint;
  if (!rules.offsetsSkewLast) return additive ? goal : wrapAngleOnce(goal + QUARTER_TURN - angleBetweenAxes(matrix));
  const between = angleBetweenAxes(source);
  const turn = additive ? wrapAngleOnce(between) - QUARTER_TURN : wrapAngleOnce(between - angleBetweenAxes(matrix));
  return turn + handednessOf(source) * offsets.skew;
}

function driveWorld(skeleton: Skeleton, constraint: TransformConstraint, mixes: Mixes, bone: number): void {
  const { additive, rules } = constraint;
  let matrix = skeleton.matrixOf(bone);
  for (const link of constraint.links) {
    const { to } = link;
    const mix = mixes[to];
    if (mix === 0 || (mix < 0 && rules.needsPositiveMix.includes(to))) continue;
    const goal = goalOf(skeleton, constraint, link);
    if (to === 'rotation') matrix = rotateMatrix(matrix, mix * wrapAngleOnce(additive ? goal : goal - heading(matrix)));
    else if (to === 'skew') {
      matrix = rotateAxes(
        matrix,
        0,
        mix * skewRotation(matrix, goal, constraint, skeleton.matrixOf(constraint.source)),
      );
    } else if (to === 'x' || to === 'y') {
      const moved = additive ? matrix[to] + mix * goal : lerp(matrix[to], goal, mix);
      matrix = withOrigin(matrix, to === 'x' ? { x: moved, y: matrix.y } : { x: matrix.x, y: moved });
    } else {
      const length = additive ? 1 : worldProperty(matrix, to);
      const factor = length === 0 ? 1 : lerp(1, goal / length, mix);
      matrix = to === 'scaleX' ? scaleAxes(matrix, factor, 1) : scaleAxes(matrix, 1, factor);
    }
  }
  skeleton.setMatrix(bone, matrix);
}

function drivenLocal(
  { additive, rules }: TransformConstraint,
  property: TransformProperty,
  { value, goal, mix }: { value: number; goal: number; mix: number },
): number {
  if (property === 'scaleX' || property === 'scaleY') {
    if (rules.needsPositiveScale && value <= SMALLEST_SCALE) return value;
    if (additive) return value * lerp(1, goal, mix);
    if (!rules.dividesLocalScale) return lerp(value, goal, mix);
    return value === 0 ? 0 : lerp(value, goal, mix) / value;
  }
  if (additive) return value + mix * goal;
  const wraps = rules.wrapsLocalAngles && (property === 'rotation' || property === 'skew');
  return value + mix * (wraps ? wrapAngle(goal - value) : goal - value);
}

function driveLocal(skeleton: Skeleton, constraint: TransformConstraint, mixes: Mixes, bone: number): void {
  const { additive, rules } = constraint;
  const local = copyOfBone(skeleton.localOf(bone));
  for (const link of constraint.links) {
    const { to } = link;
    if (mixes[to] === 0) continue;
    const goal = goalOf(skeleton, constraint, link);
    const driven = drivenLocal(constraint, to, { value: local[to], goal, mix: mixes[to] });
    if (to === 'skew' && rules.skewsKeys && !additive) {
      mutableChannels(skeleton.localPose, { target: 'bones', index: bone }).skew += driven - local.skew;
    } else local[to] = driven;
  }
  skeleton.setLocal(bone, local);
  if (rules.localNeeds !== 'nothing') skeleton.compute(bone);
}

function bonesRead(
  { bones, source, readsLocal, writesLocal, rules }: TransformConstraint,
  armature: Armature,
): number[] {
  const sources = readsLocal && rules.localNeeds === 'nothing' ? [] : [source];
  if (!writesLocal) return [...sources, ...bones];
  if (rules.localNeeds === 'nothing') return sources;
  const parents = bones.map((bone) => armature.bones[bone].parent).filter((parent) => parent >= 0);
  return [...sources, ...parents, ...(rules.localNeeds === 'bones' ? bones : [])];
}

export function transformStep(constraint: TransformConstraint, { armature, index }: StepContext): ConstraintStep {
  const { bones, writesLocal, rules } = constraint;
  const drive = writesLocal ? driveLocal : driveWorld;
  return {
    targets: [constraint.source],
    reads: bonesRead(constraint, armature),
    moves: bones,
    defersComputing: writesLocal && rules.localNeeds === 'nothing',
    apply(skeleton) {
      const mixes = skeleton.localPose.constraints[index] as Mixes;
      if (rules.runsOn.length > 0 && rules.runsOn.every((property) => mixes[property] === 0)) return;
      for (const bone of bones) drive(skeleton, constraint, mixes, bone);
    },
  };
}
