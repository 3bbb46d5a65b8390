import type { PathAttachment } from '../../rig/attachments.js';
import { bezier, distance, type Point, pointAt } from '../../rig/geometry.js';

/** How many chords measure a piece's length, and how many turn a distance into a place on it. */
const LENGTH_CHORDS = 4;
export const PLACE_CHORDS = 10;

/** A cubic: its anchor, two handles and the next anchor. */
export type Piece = [Point, Point, Point, Point];

/** A place on a path, and the path's direction there. */
export interface Station extends Point {
  tangent: number;
}

/** A path as it is posed. */
export interface PathCurve {
  pieces: Piece[];
  /** The running length at the end of each piece. */
  totals: number[];
  length: number;
}

export function pointOn([start, first, second, end]: Piece, t: number): Point {
  return { x: bezier(t, start.x, first.x, second.x, end.x), y: bezier(t, start.y, first.y, second.y, end.y) };
}

export function runningTotals(lengths: number[]): number[] {
  let total = 0;
  return lengths.map((length) => {
    total += length;
    return total;
  });
}

export function chordTotals(piece: Piece, chords: number): number[] {
  const lengths: number[] = [];
  let from = pointOn(piece, 0);
  for (let chord = 1; chord <= chords; chord++) {
    const to = pointOn(piece, chord / chords);
    lengths.push(distance(from, to));
    from = to;
  }
  return runningTotals(lengths);
}

/**
 * The stretch of a list of running totals that holds `length`, and the share of it that is covered.
 * The search begins at `first`, so a length behind that gets a negative share.
 */
export function locate(totals: number[], length: number, first = 0): { index: number; share: number } {
  let index = first;
  while (index < totals.length - 1 && totals[index] < length) index++;
  const start = index === 0 ? 0 : totals[index - 1];
  return { index, share: totals[index] > start ? (length - start) / (totals[index] - start) : 0 };
}

/** `points` are the path's, posed. */
export function curveOf(path: PathAttachment, points: ArrayLike<number>): PathCurve {
  const count = points.length / 2;
  const pieces = Array.from({ length: count / 3 - (path.closed ? 0 : 1) }, (_, piece) => {
    return [1, 2, 3, 4].map((step) => pointAt(points, (3 * piece + step) % count)) as Piece;
  });
  const totals =
    path.lengths?.slice(0, pieces.length) ??
    runningTotals(pieces.map((piece) => chordTotals(piece, LENGTH_CHORDS)[LENGTH_CHORDS - 1]));
  return { pieces, totals, length: totals[totals.length - 1] };
}

/** The place that lies `distance` past a point, straight along a tangent. */
export function straightOn({ x, y }: Point, tangent: number, distance: number): Station {
  return { x: x + distance * Math.cos(tangent), y: y + distance * Math.sin(tangent), tangent };
}
