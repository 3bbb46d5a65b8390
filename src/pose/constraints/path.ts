import { attachmentsOf, pathBones, weightedBones } from '../../rig/attachment-queries.js';
import type { PathAttachment } from '../../rig/attachments.js';
import type { PathRules } from '../../rig/constraint-rules.js';
import type { PathConstraint, PathValues } from '../../rig/constraints.js';
import {
  apply,
  determinant,
  direction,
  distance,
  heading,
  lengthOfX,
  lerp,
  lerpPoint,
  type Matrix,
  type Point,
  rotateMatrix,
  scaleAxes,
  withOrigin,
  wrapAngle,
  wrapAngleOnce,
} from '../../rig/geometry.js';
import { posedVertices } from '../skinning.js';
import { cumulativeSums, type PathSample, PathSampler } from './path-sampler.js';
import type { ConstraintStep, StepContext } from './step.js';

/** A bone shorter than this counts as having no length. */
const SHORTEST_BONE = 1e-5;

/** A constrained bone, before the constraint moves it. */
interface PathBone {
  matrix: Matrix;
  /** Along the bone's x axis, before its scale. */
  length: number;
}

function worldLength({ matrix, length }: PathBone, padding = 0): number {
  return (length + padding) * Math.hypot(matrix.a, matrix.b);
}

function proportionalSteps(bones: PathBone[], spacing: number, pathLength: number): number[] {
  const total = bones.reduce((sum, bone) => sum + (bone.length < SHORTEST_BONE ? 0 : worldLength(bone)), 0);
  const scale = total > 0 ? (spacing * pathLength) / total : pathLength / (bones.length + 1);
  return bones.map((bone) => scale * (bone.length < SHORTEST_BONE ? spacing : worldLength(bone)));
}

/** The arc length from each bone to the next. */
function stepsOf(constraint: PathConstraint, bones: PathBone[], spacing: number, pathLength: number): number[] {
  const { spacingMode, rules } = constraint;
  if (spacingMode === 'proportional') return proportionalSteps(bones, spacing, pathLength);
  if (spacingMode === 'paddedLength') return bones.map((bone) => worldLength(bone, spacing));
  const gap = spacingMode === 'percent' ? spacing * pathLength : spacing;
  return bones.map((bone) => {
    if (bone.length < SHORTEST_BONE && rules.skipsZeroLengthBones) return 0;
    if (bone.length < SHORTEST_BONE && rules.scalesSpacing) return gap;
    const scaledGap = rules.scalesSpacing ? gap * lengthOfX(bone.matrix) : gap;
    if (spacingMode !== 'length') return scaledGap;
    return Math.max(rules.stepsBack ? -Infinity : 0, worldLength(bone) + scaledGap);
  });
}

/** The arc length that one unit of the constraint's position stands for. */
function positionUnit({ positionMode, rules }: PathConstraint, path: PathAttachment, pathLength: number): number {
  if (positionMode === 'percent') return pathLength;
  return rules.stretchesPosition && !path.lengths && path.restLength ? pathLength / path.restLength : 1;
}

function runsAt({ mixRotate, mixX, mixY }: PathValues, { needsPositiveMix }: PathRules): boolean {
  return [mixRotate, mixX, mixY].some((mix) => (needsPositiveMix ? mix > 0 : mix !== 0));
}

/** In radians. A mirrored path reverses the offset. */
function rotateOffsetOn(slotBone: Matrix, { rotateOffset, rules }: PathConstraint): number {
  const area = determinant(slotBone);
  return area < 0 || (area === 0 && rules.singularIsMirrored) ? -rotateOffset : rotateOffset;
}

/** The path's samples for a row of bones. Sample `i` is where bone `i` starts, and `steps[i]` leads to the next. */
interface PathLayout {
  samples: PathSample[];
  steps: number[];
  rotateOffset: number;
}

/** The world matrix of each bone on the path. */
function placeBones(constraint: PathConstraint, values: PathValues, bones: PathBone[], layout: PathLayout): Matrix[] {
  const { rotateMode, rules } = constraint;
  const { mixRotate, mixX, mixY } = values;
  const { samples, steps, rotateOffset } = layout;
  const rotates = mixRotate > 0 || !rules.rotationNeedsPositiveMix;
  const shortestArc = rules.wrapsOnce ? wrapAngleOnce : wrapAngle;
  let nextStart: Point = samples[0];
  return bones.map((bone, link) => {
    const start = nextStart;
    const end = samples[link + 1] ?? samples[link];
    nextStart = end;
    let matrix = withOrigin(bone.matrix, {
      x: lerp(bone.matrix.x, start.x, mixX),
      y: lerp(bone.matrix.y, start.y, mixY),
    });
    if (rotateMode === 'chainScale' && worldLength(bone) > 0) {
      matrix = scaleAxes(matrix, 1 + mixRotate * (distance(start, end) / worldLength(bone) - 1), 1);
    }
    if (!rotates) return matrix;

    let aim = samples[link].tangent;
    if (rotateMode !== 'tangent') {
      aim = steps[link] === 0 && rules.zeroStepFollowsTangent ? end.tangent : direction(start, end);
    }
    // A rigid chain stays connected: the next bone starts at this one's tip, even where that is off the path.
    if (rotateMode === 'chain' && rotateOffset === 0) {
      const tip = apply(rotateMatrix(withOrigin(matrix, start), aim - heading(matrix)), bone.length, 0);
      nextStart = lerpPoint(end, tip, mixRotate);
    }
    return rotateMatrix(matrix, mixRotate * shortestArc(aim + rotateOffset - heading(matrix)));
  });
}

function bonesRead({ slot, bones, rules }: PathConstraint, { armature, skinLookup }: StepContext): number[] {
  const slotBone = armature.slots[slot].bone;
  const underPaths = attachmentsOf(rules.readsAllSkins ? armature : skinLookup, slot).flatMap((path) =>
    path.kind === 'path' ? (weightedBones(path) ?? slotBone) : [],
  );
  return [...(rules.readsSlotBone ? [slotBone] : []), ...underPaths, ...bones];
}

export function pathStep(constraint: PathConstraint, context: StepContext): ConstraintStep {
  const { armature, index, skinLookup } = context;
  const { pathName, rotateMode, rules } = constraint;
  const slot = armature.slots[constraint.slot];
  return {
    targets: pathBones(armature, constraint.slot),
    reads: bonesRead(constraint, context),
    moves: constraint.bones,
    apply(skeleton) {
      const values = skeleton.localPose.constraints[index] as PathValues;
      const path = skinLookup.attachment(constraint.slot, skeleton.localPose.slots[constraint.slot].attachment);
      if (path?.kind !== 'path' || (pathName !== undefined && path.name !== pathName) || !runsAt(values, rules)) return;
      const sampler = new PathSampler(path, posedVertices(path, slot, skeleton), rules);
      if (sampler.segments.length === 0) return;

      const bones = constraint.bones.map((bone) => ({
        matrix: skeleton.matrixOf(bone),
        length: armature.bones[bone].length,
      }));
      // Bones that follow the tangent need no sample at the last bone's tip.
      const spaced = rotateMode === 'tangent' ? bones.slice(0, -1) : bones;
      const steps = stepsOf(constraint, spaced, values.spacing, sampler.length);
      let start = values.position * positionUnit(constraint, path, sampler.length);
      if (rules.stepsBeforeFirstBone) start += stepsOf(constraint, [bones[0]], values.spacing, sampler.length)[0];
      const samples = cumulativeSums([start, ...steps]).map((arcLength) => sampler.sampleAt(arcLength));

      const rotateOffset = rotateOffsetOn(skeleton.matrixOf(slot.bone), constraint);
      const matrices = placeBones(constraint, values, bones, { samples, steps, rotateOffset });
      for (let link = 0; link < matrices.length; link++) skeleton.setMatrix(constraint.bones[link], matrices[link]);
    },
  };
}
