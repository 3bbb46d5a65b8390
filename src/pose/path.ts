import type { PathAttachment } from '../rig/attachments.js';
import type { PathConstraint } from '../rig/constraints.js';
import {
  apply,
  between,
  bezier,
  clamp,
  direction,
  distance,
  heading,
  type Matrix,
  modulo,
  type Point,
  pointAt,
  spin,
  wrap,
} from '../rig/geometry.js';

/** How many chords measure a piece's length, and how many turn a distance into a place on it. */
const LENGTH_CHORDS = 4;
const PLACE_CHORDS = 10;

type Piece = [Point, Point, Point, Point];

interface Station extends Point {
  tangent: number;
}

function pointOn([start, first, second, end]: Piece, t: number): Point {
  return { x: bezier(t, start.x, first.x, second.x, end.x), y: bezier(t, start.y, first.y, second.y, end.y) };
}

function runningTotals(lengths: number[]): number[] {
  let total = 0;
  return lengths.map((length) => {
    total += length;
    return total;
  });
}

function chordTotals(piece: Piece, chords: number): number[] {
  const chord = (index: number): number =>
    distance(pointOn(piece, index / chords), pointOn(piece, (index + 1) / chords));
  return runningTotals(Array.from({ length: chords }, (_, index) => chord(index)));
}

/** The stretch of a list of running totals that holds `length`, and the share of it that is covered. */
function locate(totals: number[], length: number): { index: number; share: number } {
  const found = totals.findIndex((total) => total >= length);
  const index = found < 0 ? totals.length - 1 : found;
  const start = index === 0 ? 0 : totals[index - 1];
  return { index, share: totals[index] > start ? (length - start) / (totals[index] - start) : 0 };
}

class Route {
  readonly length: number;
  private readonly pieces: Piece[];
  private readonly totals: number[];

  constructor(
    private readonly path: PathAttachment,
    points: number[],
  ) {
    const count = points.length / 2;
    this.pieces = Array.from({ length: count / 3 - (path.closed ? 0 : 1) }, (_, piece) => {
      return [1, 2, 3, 4].map((step) => pointAt(points, (3 * piece + step) % count)) as Piece;
    });
    this.totals =
      path.lengths?.slice(0, this.pieces.length) ??
      runningTotals(this.pieces.map((piece) => chordTotals(piece, LENGTH_CHORDS)[LENGTH_CHORDS - 1]));
    this.length = this.totals[this.totals.length - 1];
  }

  /** Beyond the ends of an open path, it goes on in a straight line. */
  stationAt(length: number): Station {
    const along = this.path.closed && this.length > 0 ? modulo(length, this.length) : length;
    const within = clamp(along, 0, this.length);
    const { index, share } = locate(this.totals, within);
    const piece = this.pieces[index];
    let t = share;
    if (!this.path.lengths) {
      const chords = chordTotals(piece, PLACE_CHORDS);
      const chord = locate(chords, share * chords[PLACE_CHORDS - 1]);
      t = (chord.index + chord.share) / PLACE_CHORDS;
    }
    const tangent = direction(pointOn(piece, t - 1e-5), pointOn(piece, t + 1e-5));
    const { x, y } = pointOn(piece, t);
    return { x: x + (along - within) * Math.cos(tangent), y: y + (along - within) * Math.sin(tangent), tangent };
  }
}

/** A path and the bones to lay along it, all in armature space. */
export interface PathScene {
  path: PathAttachment;
  points: number[];
  mirrored: boolean;
  bones: { matrix: Matrix; length: number }[];
}

function worldLength({ matrix, length }: PathScene['bones'][number], extra = 0): number {
  return (length + extra) * Math.hypot(matrix.a, matrix.b);
}

/** One station a bone, and one for the last bone's tip. */
function stationsOf(constraint: PathConstraint, { path, points, bones }: PathScene): Station[] {
  const { spacing, spacingMode } = constraint;
  const route = new Route(path, points);
  const start = constraint.position * (constraint.positionMode === 'percent' ? route.length : 1);
  const even = spacing * (spacingMode === 'percent' ? route.length : 1);
  const steps =
    spacingMode === 'length' || constraint.rotateMode === 'chainScale'
      ? [start, ...bones.map((bone) => worldLength(bone, spacing))]
      : [start + even, ...bones.map(() => even)];
  return runningTotals(steps).map((length) => route.stationAt(length));
}

/** The new world matrices of the constraint's bones. */
export function followPath(constraint: PathConstraint, scene: PathScene): Matrix[] {
  const { rotateMode, rotateMix, translateMix } = constraint;
  const stations = stationsOf(constraint, scene);
  const offset = scene.mirrored ? -constraint.rotateOffset : constraint.rotateOffset;
  let place: Point = stations[0];
  return scene.bones.map((bone, index) => {
    const next = stations[index + 1];
    let matrix = { ...bone.matrix, ...between(bone.matrix, place, translateMix) };
    if (rotateMode === 'chainScale' && worldLength(bone) > 0) {
      const stretch = 1 + rotateMix * (distance(place, next) / worldLength(bone) - 1);
      matrix = { ...matrix, a: matrix.a * stretch, b: matrix.b * stretch };
    }
    const aim = rotateMode === 'tangent' ? stations[index].tangent : direction(place, next);
    const joined = rotateMode === 'chain' && offset === 0;
    const tip = apply(spin({ ...matrix, x: place.x, y: place.y }, aim - heading(matrix)), bone.length, 0);
    place = joined ? between(next, tip, rotateMix) : next;
    return spin(matrix, rotateMix * wrap(aim + offset - heading(matrix)));
  });
}
