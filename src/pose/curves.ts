import type { Curve, EasingSegment } from '../rig/clips.js';
import { bezier, clamp, lerp, round } from '../rig/geometry.js';

const EXACT_BISECTIONS = 48;
const TABLE_BISECTIONS = 14;
const FLAT_SLOPE = 1e-5;
const CHORDS = 10;

type ChordCurve = Extract<Curve, { kind: 'chords' | 'valueChords' }>;

function solveByNewton(x: number, x1: number, x2: number, steps: number): number {
  let t = x;
  for (let step = 0; step < steps; step++) {
    const slope = 3 * (1 - t) ** 2 * x1 + 6 * (1 - t) * t * (x2 - x1) + 3 * t * t * (1 - x2);
    if (Math.abs(slope) < FLAT_SLOPE) break;
    t = clamp(t - (bezier(t, 0, x1, x2, 1) - x) / slope, 0, 1);
  }
  return t;
}

/** Finds the curve parameter at `x` by bisection, and returns the last midpoint. */
function solveByBisection(x: number, [start, first, second, end]: EasingSegment['x'], steps: number): number {
  let low = 0;
  let high = 1;
  let middle = 0;
  for (let step = 0; step < steps; step++) {
    middle = (low + high) / 2;
    if (bezier(middle, start, first, second, end) < x) low = middle;
    else high = middle;
  }
  return middle;
}

function tableEntry(segments: EasingSegment[], x: number): number {
  if (x <= 0 || x >= 1) return x;
  const segment = segments.find(({ until }) => until >= x) ?? segments[segments.length - 1];
  return round(bezier(solveByBisection(x, segment.x, TABLE_BISECTIONS), ...segment.y), 4);
}

function interpolateTable(intervals: number, entry: (index: number) => number, time: number): number {
  const index = Math.min(Math.floor(time * intervals), intervals - 1);
  return lerp(entry(index), entry(index + 1), time * intervals - index);
}

/** Evaluates a Bézier curve from (0, `from`) to (1, `to`) on the first of its chords that reaches `time`. */
export function evaluateChords({ x1, y1, x2, y2 }: ChordCurve, time: number, from: number, to: number): number {
  let left = 0;
  for (let chord = 1; chord <= CHORDS; chord++) {
    const right = bezier(chord / CHORDS, 0, x1, x2, 1);
    if (right >= time) {
      const low = bezier((chord - 1) / CHORDS, from, y1, y2, to);
      const high = bezier(chord / CHORDS, from, y1, y2, to);
      return right > left ? lerp(low, high, (time - left) / (right - left)) : low;
    }
    left = right;
  }
  return to;
}

/**
 * Evaluates a key's easing curve: the fraction of the change at a fraction of the time. The result may overshoot 0..1.
 */
export function evaluateCurve(curve: Curve, time: number): number {
  switch (curve.kind) {
    case 'hold':
      return 0;
    case 'linear':
      return time;
    case 'cubic':
      return bezier(time, 0, curve.y1, curve.y2, 1);
    case 'cubicInOut':
      return time < 0.5 ? 4 * time ** 3 : 1 - 4 * (1 - time) ** 3;
    case 'bezier': {
      if (time <= 0) return 0;
      const { x1, x2, newtonSteps } = curve;
      const t = newtonSteps
        ? solveByNewton(time, x1, x2, newtonSteps)
        : solveByBisection(time, [0, x1, x2, 1], EXACT_BISECTIONS);
      return bezier(t, 0, curve.y1, curve.y2, 1);
    }
    case 'chords':
    case 'valueChords':
      return evaluateChords(curve, time, 0, 1);
    case 'sineIn':
      return 1 - Math.cos(curve.quarter * time);
    case 'sineOut':
      return Math.sin(curve.quarter * time);
    case 'sineInOut':
      return lerp(time, (1 - Math.cos(Math.PI * time)) / 2, curve.amount);
    case 'table':
      return interpolateTable(curve.values.length - 1, (index) => curve.values[index], time);
    case 'tabulated':
      return interpolateTable(curve.intervals, (index) => tableEntry(curve.segments, index / curve.intervals), time);
    case 'steps':
      return Math.min(1, (Math.floor(time * curve.count + 1e-9) + Number(curve.jumpsAtStart)) / curve.jumps);
  }
}
