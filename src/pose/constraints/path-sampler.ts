import type { PathAttachment } from '../../rig/attachments.js';
import type { PathRules } from '../../rig/constraint-rules.js';
import { bezier, clamp, direction, distance, modulo, type Point, pointAt } from '../../rig/geometry.js';

/** How many chords approximate a segment: to measure its length, and to turn a distance into a curve parameter. */
const LENGTH_CHORDS = 4;
const PARAMETER_CHORDS = 10;
/** Below this parameter, the tangent points from the segment's anchor to its first handle. */
const NEAR_ANCHOR = 0.001;
/** Half the parameter range of a central difference. */
const DIFFERENCE_STEP = 1e-5;

/** A cubic Bézier curve: an anchor, two handles and the next anchor. */
type BezierSegment = [Point, Point, Point, Point];

/** A point of a path, in armature space. */
export interface PathSample extends Point {
  /** The path's direction there, in radians. */
  tangent: number;
}

export function cumulativeSums(lengths: number[]): number[] {
  let total = 0;
  return lengths.map((length) => {
    total += length;
    return total;
  });
}

function pointOn([start, first, second, end]: BezierSegment, t: number): Point {
  return { x: bezier(t, start.x, first.x, second.x, end.x), y: bezier(t, start.y, first.y, second.y, end.y) };
}

function tangentByDerivative([start, first, second, end]: BezierSegment, t: number): number {
  if (t < NEAR_ANCHOR) return direction(start, first);
  const [early, middle, late] = [(1 - t) ** 2, 2 * (1 - t) * t, t ** 2];
  const slopeX = early * (first.x - start.x) + middle * (second.x - first.x) + late * (end.x - second.x);
  const slopeY = early * (first.y - start.y) + middle * (second.y - first.y) + late * (end.y - second.y);
  return Math.atan2(slopeY, slopeX);
}

function tangentByDifference(segment: BezierSegment, t: number): number {
  return direction(pointOn(segment, t - DIFFERENCE_STEP), pointOn(segment, t + DIFFERENCE_STEP));
}

/** The cumulative length at the end of each chord. */
function chordEnds(segment: BezierSegment, chords: number): number[] {
  const lengths: number[] = [];
  let from = pointOn(segment, 0);
  for (let chord = 1; chord <= chords; chord++) {
    const to = pointOn(segment, chord / chords);
    lengths.push(distance(from, to));
    from = to;
  }
  return cumulativeSums(lengths);
}

/**
 * Finds the interval that contains `length`, given each interval's cumulative end, and the fraction of that interval
 * which `length` covers. The search starts at the interval `first`, so a length before that gets a negative fraction.
 */
function findInterval(ends: number[], length: number, first: number): { index: number; fraction: number } {
  let index = first;
  while (index < ends.length - 1 && ends[index] < length) index++;
  const start = index === 0 ? 0 : ends[index - 1];
  return { index, fraction: ends[index] > start ? (length - start) / (ends[index] - start) : 0 };
}

/** The sample that lies `length` past a point, on a straight line along `tangent`. */
function extrapolate({ x, y }: Point, tangent: number, length: number): PathSample {
  return { x: x + length * Math.cos(tangent), y: y + length * Math.sin(tangent), tangent };
}

/** Samples a posed path by arc length. A search may resume at the previous one, so the order of the calls matters. */
export class PathSampler {
  readonly segments: BezierSegment[];
  /** Rig units. */
  readonly length: number;
  private readonly segmentEnds: number[];
  /** Where the previous search ended, and the chords of that segment. */
  private previous = { segment: -1, chordEnds: [] as number[], chord: 0 };

  /** `points` are the path's posed x, y pairs. */
  constructor(
    private readonly path: PathAttachment,
    points: ArrayLike<number>,
    private readonly rules: PathRules,
  ) {
    const count = points.length / 2;
    this.segments = Array.from({ length: count / 3 - (path.closed ? 0 : 1) }, (_, segment) => {
      return [1, 2, 3, 4].map((step) => pointAt(points, (3 * segment + step) % count)) as BezierSegment;
    });
    this.segmentEnds =
      path.lengths?.slice(0, this.segments.length) ??
      cumulativeSums(this.segments.map((segment) => chordEnds(segment, LENGTH_CHORDS)[LENGTH_CHORDS - 1]));
    this.length = this.segmentEnds[this.segmentEnds.length - 1];
  }

  /** A closed path repeats, and an open one continues in a straight line past each end. */
  sampleAt(arcLength: number): PathSample {
    const { path, segments, length } = this;
    const along = path.closed && length > 0 ? modulo(arcLength, length) : arcLength;
    if (this.rules.tangents === 'central-difference') {
      const onPath = clamp(along, 0, length);
      const { segment, t } = this.locate(onPath);
      return extrapolate(pointOn(segment, t), tangentByDifference(segment, t), along - onPath);
    }
    if (!path.closed && along < 0) {
      const [start, handle] = segments[0];
      return extrapolate(start, direction(start, handle), along);
    }
    if (!path.closed && along > length) {
      const [, , handle, end] = segments[segments.length - 1];
      return extrapolate(end, direction(handle, end), along - length);
    }
    const { segment, t } = this.locate(along);
    const { x, y } = pointOn(segment, t);
    return { x, y, tangent: tangentByDerivative(segment, t) };
  }

  /** The segment and the curve parameter at an arc length. */
  private locate(along: number): { segment: BezierSegment; t: number } {
    const { path, rules } = this;
    const resumesChords = path.closed ? rules.resumesSearch === 'always' : rules.resumesSearch !== 'never';
    // A closed path wraps around, so its search for a segment always starts at the first.
    const firstSegment = resumesChords && !path.closed ? Math.max(0, this.previous.segment) : 0;
    const { index, fraction } = findInterval(this.segmentEnds, along, firstSegment);
    const segment = this.segments[index];
    if (index !== this.previous.segment) {
      this.previous = { segment: index, chordEnds: path.lengths ? [] : chordEnds(segment, PARAMETER_CHORDS), chord: 0 };
    }
    if (path.lengths) return { segment, t: fraction || rules.segmentStart };
    const { chordEnds: ends, chord: previousChord } = this.previous;
    const chord = findInterval(ends, fraction * ends[PARAMETER_CHORDS - 1], resumesChords ? previousChord : 0);
    this.previous.chord = chord.index;
    return { segment, t: (chord.index + chord.fraction) / PARAMETER_CHORDS || rules.segmentStart };
  }
}
