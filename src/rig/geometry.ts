export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Rect extends Point, Size {}

/** Maps (u, v) to (a·u + c·v + x, b·u + d·v + y). */
export interface Matrix extends Point {
  a: number;
  b: number;
  c: number;
  d: number;
}

/** Angles are radians, clockwise on screen. `skew` is the extra rotation of the y axis, on top of `rotation`. */
export interface Transform extends Point {
  rotation: number;
  skew: number;
  scaleX: number;
  scaleY: number;
}

export const IDENTITY: Readonly<Matrix> = { a: 1, b: 0, c: 0, d: 1, x: 0, y: 0 };
export const DEGREE = Math.PI / 180;
export const TURN = 2 * Math.PI;

export function toMatrix({ x, y, rotation, skew, scaleX, scaleY }: Transform): Matrix {
  return {
    a: scaleX * Math.cos(rotation),
    b: scaleX * Math.sin(rotation),
    c: -scaleY * Math.sin(rotation + skew),
    d: scaleY * Math.cos(rotation + skew),
    x,
    y,
  };
}

/** The matrix product that applies `inner` first, then `outer`. */
export function multiply(outer: Matrix, inner: Matrix): Matrix {
  return {
    a: outer.a * inner.a + outer.c * inner.b,
    b: outer.b * inner.a + outer.d * inner.b,
    c: outer.a * inner.c + outer.c * inner.d,
    d: outer.b * inner.c + outer.d * inner.d,
    x: outer.a * inner.x + outer.c * inner.y + outer.x,
    y: outer.b * inner.x + outer.d * inner.y + outer.y,
  };
}

export function determinant({ a, b, c, d }: Matrix): number {
  return a * d - b * c;
}

/** Undefined for a singular matrix. */
export function invert(matrix: Matrix): Matrix | undefined {
  const scale = 1 / determinant(matrix);
  if (!Number.isFinite(scale)) return undefined;
  const { a, b, c, d, x, y } = matrix;
  return {
    a: d * scale,
    b: -b * scale,
    c: -c * scale,
    d: a * scale,
    x: (c * y - d * x) * scale,
    y: (b * x - a * y) * scale,
  };
}

/** Roughly how far apart two transforms put the points that lie within `radius` of their origins. */
export function matrixDistance(first: Matrix, second: Matrix, radius: number): number {
  const axes = Math.hypot(first.a - second.a, first.b - second.b, first.c - second.c, first.d - second.d);
  return Math.hypot(first.x - second.x, first.y - second.y) + radius * axes;
}

/** Whether two matrices differ only by rounding. */
export function isSameMatrix(first: Matrix, second: Matrix): boolean {
  return matrixDistance(first, second, 1) < 1e-9;
}

export function apply(matrix: Matrix, x: number, y: number): Point {
  return { x: matrix.a * x + matrix.c * y + matrix.x, y: matrix.b * x + matrix.d * y + matrix.y };
}

/** Transforms a list of x, y pairs into `mapped`, which may be the same list. */
export function applyInto<List extends number[] | Float64Array>(
  { a, b, c, d, x, y }: Matrix,
  points: ArrayLike<number>,
  mapped: List,
): List {
  for (let i = 0; i < points.length; i += 2) {
    const u = points[i];
    const v = points[i + 1];
    mapped[i] = a * u + c * v + x;
    mapped[i + 1] = b * u + d * v + y;
  }
  return mapped;
}

/** Transforms a list of x, y pairs into a new list. */
export function applyAll(matrix: Matrix, points: ArrayLike<number>): number[] {
  return applyInto<number[]>(matrix, points, []);
}

/** The matrix that takes (0, 0), (1, 0) and (0, 1) to three points. */
export function matrixFromTriangle(origin: Point, xEnd: Point, yEnd: Point): Matrix {
  const { x, y } = origin;
  return { a: xEnd.x - x, b: xEnd.y - y, c: yEnd.x - x, d: yEnd.y - y, x, y };
}

export function pointAt(points: ArrayLike<number>, index: number): Point {
  return { x: points[2 * index], y: points[2 * index + 1] };
}

/** Rotates a matrix about its own origin, keeping its scale, shear and mirroring. */
export function rotateMatrix(matrix: Matrix, angle: number): Matrix {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const { a, b, c, d, x, y } = matrix;
  return { a: cos * a - sin * b, b: sin * a + cos * b, c: cos * c - sin * d, d: sin * c + cos * d, x, y };
}

/** Multiplies the lengths of a matrix's axes. */
export function scaleAxes({ a, b, c, d, x, y }: Matrix, scaleX: number, scaleY: number): Matrix {
  return { a: a * scaleX, b: b * scaleX, c: c * scaleY, d: d * scaleY, x, y };
}

/** Rotates each axis of a matrix by its own angle. */
export function rotateAxes(matrix: Matrix, angleX: number, angleY: number): Matrix {
  const { a, b } = rotateMatrix(matrix, angleX);
  const { c, d, x, y } = rotateMatrix(matrix, angleY);
  return { a, b, c, d, x, y };
}

export function withOrigin({ a, b, c, d }: Matrix, { x, y }: Point): Matrix {
  return { a, b, c, d, x, y };
}

export function lengthOfX({ a, b }: Matrix): number {
  return Math.sqrt(a * a + b * b);
}

export function lengthOfY({ c, d }: Matrix): number {
  return Math.sqrt(c * c + d * d);
}

export function rotate({ x, y }: Point, angle: number): Point {
  return { x: x * Math.cos(angle) - y * Math.sin(angle), y: x * Math.sin(angle) + y * Math.cos(angle) };
}

/** The angle of the x axis, in radians. */
export function heading({ a, b }: Matrix): number {
  return Math.atan2(b, a);
}

export function direction(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

export function distance(from: Point, to: Point): number {
  return Math.hypot(to.x - from.x, to.y - from.y);
}

/** The unit vector from one point to another; zero where they coincide. */
export function unitVector(from: Point, to: Point): Point {
  const length = distance(from, to);
  return length > 0 ? { x: (to.x - from.x) / length, y: (to.y - from.y) / length } : { x: 0, y: 0 };
}

/** Wraps an angle in radians to -π..π. Exactly ±π keeps its sign. */
export function wrapAngle(angle: number): number {
  return Math.abs(angle) <= Math.PI ? angle : angle - TURN * Math.round(angle / TURN);
}

/** Wraps an angle in radians towards -π..π by one turn at most, as Spine's runtimes do. */
export function wrapAngleOnce(angle: number): number {
  if (angle > Math.PI) return angle - TURN;
  return angle < -Math.PI ? angle + TURN : angle;
}

export function lerp(from: number, to: number, amount: number): number {
  return from + (to - from) * amount;
}

export function lerpPoint(from: Point, to: Point, amount: number): Point {
  return { x: lerp(from.x, to.x, amount), y: lerp(from.y, to.y, amount) };
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The remainder with the sign of the divisor. */
export function modulo(value: number, divisor: number): number {
  return value - divisor * Math.floor(value / divisor);
}

/** One coordinate of a cubic Bézier curve. */
export function bezier(t: number, start: number, first: number, second: number, end: number): number {
  const u = 1 - t;
  return u * u * u * start + 3 * u * u * t * first + 3 * u * t * t * second + t * t * t * end;
}

/** The inverse of `toMatrix`. Mirroring shows as a negative `scaleY`, so that the skew stays small. */
export function decompose(matrix: Matrix): Transform {
  const { a, b, c, d, x, y } = matrix;
  const sign = determinant(matrix) < 0 ? -1 : 1;
  const rotation = heading(matrix);
  const skew = wrapAngle(Math.atan2(-c * sign, d * sign) - rotation);
  return { x, y, rotation, skew, scaleX: Math.hypot(a, b), scaleY: sign * Math.hypot(c, d) };
}

/** The matrix as an SVG `transform` attribute. */
export function matrixText({ a, b, c, d, x, y }: Matrix): string {
  return `matrix(${a} ${b} ${c} ${d} ${x} ${y})`;
}

/** Rounds up to a multiple of `step`. */
export function roundUpTo(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** Rounds to `digits` decimal places. The result is never -0. */
export function round(value: number, digits = 6): number {
  return Math.round(value * 10 ** digits) / 10 ** digits + 0;
}
