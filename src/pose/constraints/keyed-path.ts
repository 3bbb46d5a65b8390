import type { PathAttachment } from '../../rig/attachments.js';
import { direction, fold, lengthOfX, modulo } from '../../rig/geometry.js';
import type { KeyedPathConstraint, KeyedPathRules, KeyedPathValues } from '../../rig/listed-constraints.js';
import { attachmentsOf, weightedBones } from '../../rig/order.js';
import type { Armature } from '../../rig/rig.js';
import type { SkinLookup } from '../skin-lookup.js';
import { posedPoints } from '../skinning.js';
import {
  chordTotals,
  curveOf,
  locate,
  type PathCurve,
  type Piece,
  PLACE_CHORDS,
  pointOn,
  runningTotals,
  type Station,
  straightOn,
} from './path-curve.js';
import { type PathBone, PathFollower, worldLength } from './path-follower.js';
import { handednessOf } from './properties.js';
import type { ConstraintStep } from './step.js';

/** A bone shorter than this is a point. */
const SHORTEST_BONE = 1e-5;
/** Below this parameter, a piece heads for its first handle. */
const NEAR_ANCHOR = 0.001;

function stationOn(piece: Piece, t: number): Station {
  const [start, first, second, end] = piece;
  const [early, middle, late] = [(1 - t) ** 2, 2 * (1 - t) * t, t ** 2];
  const slopeX = early * (first.x - start.x) + middle * (second.x - first.x) + late * (end.x - second.x);
  const slopeY = early * (first.y - start.y) + middle * (second.y - first.y) + late * (end.y - second.y);
  const { x, y } = pointOn(piece, t);
  return { x, y, tangent: t < NEAR_ANCHOR ? direction(start, first) : Math.atan2(slopeY, slopeX) };
}

/** The station at each distance. Each search carries on from where the last one ended, and never goes back. */
function stationsAt(distances: number[], path: PathAttachment, curve: PathCurve, rules: KeyedPathRules): Station[] {
  const { pieces, totals, length } = curve;
  let last = { piece: -1, chords: [] as number[], chord: 0 };
  return distances.map((distance) => {
    if (!path.closed && distance < 0) return straightOn(pieces[0][0], direction(pieces[0][0], pieces[0][1]), distance);
    if (!path.closed && distance > length) {
      const [, , handle, end] = pieces[pieces.length - 1];
      return straightOn(end, direction(handle, end), distance - length);
    }
    const along = path.closed && length > 0 ? modulo(distance, length) : distance;
    const { index, share } = locate(totals, along, path.closed ? 0 : Math.max(0, last.piece));
    if (index !== last.piece) {
      last = { piece: index, chords: path.lengths ? [] : chordTotals(pieces[index], PLACE_CHORDS), chord: 0 };
    }
    if (path.lengths) return stationOn(pieces[index], share || rules.pieceStart);
    const firstChord = path.closed && rules.rewindsClosedPath ? 0 : last.chord;
    const chord = locate(last.chords, share * last.chords[PLACE_CHORDS - 1], firstChord);
    last.chord = chord.index;
    return stationOn(pieces[index], (chord.index + chord.share) / PLACE_CHORDS || rules.pieceStart);
  });
}

function proportionalSteps(bones: PathBone[], spacing: number, pathLength: number): number[] {
  const total = bones.reduce((sum, bone) => sum + (bone.length < SHORTEST_BONE ? 0 : worldLength(bone)), 0);
  const scale = total > 0 ? (spacing * pathLength) / total : pathLength / (bones.length + 1);
  return bones.map((bone) => scale * (bone.length < SHORTEST_BONE ? spacing : worldLength(bone)));
}

/** How much of the path each bone takes up. */
function stepsOf(constraint: KeyedPathConstraint, bones: PathBone[], spacing: number, pathLength: number): number[] {
  const { spacingMode, rules } = constraint;
  if (spacingMode === 'proportional') return proportionalSteps(bones, spacing, pathLength);
  const gap = spacingMode === 'percent' ? spacing * pathLength : spacing;
  return bones.map((bone) => {
    if (bone.length < SHORTEST_BONE && rules.skipsPointBones) return 0;
    if (bone.length < SHORTEST_BONE && rules.scalesSpacing) return gap;
    const scaledGap = rules.scalesSpacing ? gap * lengthOfX(bone.matrix) : gap;
    if (spacingMode !== 'length') return scaledGap;
    return Math.max(rules.stepsBack ? -Infinity : 0, worldLength(bone) + scaledGap);
  });
}

/** The distance that one unit of the constraint's position stands for. */
function positionUnit({ positionMode, rules }: KeyedPathConstraint, path: PathAttachment, pathLength: number): number {
  if (positionMode === 'percent') return pathLength;
  return rules.stretchesPosition && !path.lengths && path.restLength ? pathLength / path.restLength : 1;
}

export function keyedPathStep(
  constraint: KeyedPathConstraint,
  index: number,
  armature: Armature,
  skinLookup: SkinLookup,
): ConstraintStep {
  const { rotateMode, rules } = constraint;
  const slot = armature.slots[constraint.slot];
  const underPaths = attachmentsOf(rules.readsAllSkins ? armature : skinLookup, constraint.slot).flatMap((path) =>
    path.kind === 'path' ? (weightedBones(path) ?? slot.bone) : [],
  );
  return {
    reads: [...underPaths, ...constraint.bones],
    moves: constraint.bones,
    apply(skeleton) {
      const { position, spacing, mixRotate, mixX, mixY } = skeleton.sample.constraints[index] as KeyedPathValues;
      const path = skinLookup.attachment(constraint.slot, skeleton.sample.slots[constraint.slot].attachment);
      const isMixed = [mixRotate, mixX, mixY].some((mix) => (rules.needsPositiveMix ? mix > 0 : mix !== 0));
      if (path?.kind !== 'path' || !isMixed) return;
      const curve = curveOf(path, posedPoints(path, slot, skeleton));
      if (curve.pieces.length === 0) return;

      const bones = constraint.bones.map((bone) => ({
        matrix: skeleton.matrixOf(bone),
        length: armature.bones[bone].length,
      }));
      // Bones that follow the tangent need no station for the last one's tip.
      const steps = stepsOf(constraint, rotateMode === 'tangent' ? bones.slice(0, -1) : bones, spacing, curve.length);
      const distances = runningTotals([position * positionUnit(constraint, path, curve.length), ...steps]);
      const stations = stationsAt(distances, path, curve, rules);

      const rotateOffset = constraint.rotateOffset * handednessOf(skeleton.matrixOf(slot.bone));
      const follower = new PathFollower(
        { rotateMode, rotateOffset, mixRotate, mixX, mixY, shortWay: fold },
        stations[0],
      );
      for (const [link, bone] of constraint.bones.entries()) {
        const next = stations[link + 1] ?? stations[link];
        let tangent = steps[link] === 0 ? next.tangent : undefined;
        if (rotateMode === 'tangent') tangent = stations[link].tangent;
        skeleton.setMatrix(bone, follower.lay(bones[link], next, tangent, mixRotate > 0));
      }
    },
  };
}
