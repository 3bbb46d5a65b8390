import type { PathAttachment } from '../../rig/attachments.js';
import type { PathConstraint } from '../../rig/constraints.js';
import { clamp, determinant, direction, modulo, wrap } from '../../rig/geometry.js';
import { bonesUnderPath } from '../../rig/order.js';
import type { Armature } from '../../rig/rig.js';
import type { SkinLookup } from '../skin-lookup.js';
import { posedPoints } from '../skinning.js';
import {
  chordTotals,
  curveOf,
  locate,
  type PathCurve,
  PLACE_CHORDS,
  pointOn,
  runningTotals,
  type Station,
  straightOn,
} from './path-curve.js';
import { type PathBone, PathFollower, worldLength } from './path-follower.js';
import type { ConstraintStep } from './step.js';

/** Beyond the ends of an open path, it goes on in a straight line. */
function stationAt(path: PathAttachment, curve: PathCurve, length: number): Station {
  const along = path.closed && curve.length > 0 ? modulo(length, curve.length) : length;
  const within = clamp(along, 0, curve.length);
  const { index, share } = locate(curve.totals, within);
  const piece = curve.pieces[index];
  let t = share;
  if (!path.lengths) {
    const chords = chordTotals(piece, PLACE_CHORDS);
    const chord = locate(chords, share * chords[PLACE_CHORDS - 1]);
    t = (chord.index + chord.share) / PLACE_CHORDS;
  }
  const tangent = direction(pointOn(piece, t - 1e-5), pointOn(piece, t + 1e-5));
  return straightOn(pointOn(piece, t), tangent, along - within);
}

/** How far along the path each bone starts, and the last one ends. */
function distancesOf(constraint: PathConstraint, pathLength: number, bones: PathBone[]): number[] {
  const { spacing, spacingMode } = constraint;
  const start = constraint.position * (constraint.positionMode === 'percent' ? pathLength : 1);
  const even = spacing * (spacingMode === 'percent' ? pathLength : 1);
  return runningTotals(
    spacingMode === 'length' || constraint.rotateMode === 'chainScale'
      ? [start, ...bones.map((bone) => worldLength(bone, spacing))]
      : [start + even, ...bones.map(() => even)],
  );
}

export function pathStep(constraint: PathConstraint, armature: Armature, skinLookup: SkinLookup): ConstraintStep {
  const { rotateMode, rotateMix, translateMix } = constraint;
  const slot = armature.slots[constraint.slot];
  return {
    reads: [...bonesUnderPath(armature, constraint.slot), ...constraint.bones],
    moves: constraint.bones,
    outdatesBelow: [],
    apply(skeleton) {
      const path = skinLookup.attachment(constraint.slot, skeleton.sample.slots[constraint.slot].attachment);
      if (path?.kind !== 'path' || path.name !== constraint.path) return;
      const curve = curveOf(path, posedPoints(path, slot, skeleton));
      const bones = constraint.bones.map((bone) => ({
        matrix: skeleton.matrixOf(bone),
        length: armature.bones[bone].length,
      }));
      const stations = distancesOf(constraint, curve.length, bones).map((length) => stationAt(path, curve, length));
      const rotateOffset = constraint.rotateOffset * (determinant(skeleton.matrixOf(slot.bone)) < 0 ? -1 : 1);
      const follower = new PathFollower(
        { rotateMode, rotateOffset, mixRotate: rotateMix, mixX: translateMix, mixY: translateMix, shortWay: wrap },
        stations[0],
      );
      for (const [link, bone] of constraint.bones.entries()) {
        const tangent = rotateMode === 'tangent' ? stations[link].tangent : undefined;
        skeleton.bones[bone].matrix = follower.lay(bones[link], stations[link + 1], tangent);
      }
    },
  };
}
