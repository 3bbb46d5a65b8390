import { type Point, pointAt } from '../../rig/geometry.js';

type Edge = [Point, Point];

export function pointsOf(coordinates: ArrayLike<number>): Point[] {
  return Array.from({ length: coordinates.length / 2 }, (_, index) => pointAt(coordinates, index));
}

function edgesOf(polygon: Point[]): Edge[] {
  return polygon.map((corner, at) => [corner, polygon[(at + 1) % polygon.length]]);
}

/** Positive on one side of the edge's line, and negative on the other. */
function sideOf([from, to]: Edge, { x, y }: Point): number {
  return (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x);
}

export function crossesItself(polygon: Point[]): boolean {
  const straddles = (edge: Edge, [from, to]: Edge): boolean => sideOf(edge, from) * sideOf(edge, to) < 0;
  const edges = edgesOf(polygon);
  return edges.some((edge, at) =>
    edges.slice(at + 2).some((other) => straddles(edge, other) && straddles(other, edge)),
  );
}

/** By the even-odd rule, with a ray towards +x. */
function encloses(edges: Edge[], point: Point): boolean {
  const crossed = edges.filter(
    (edge) => edge[0].y > point.y !== edge[1].y > point.y && sideOf(edge, point) > 0 === edge[1].y > edge[0].y,
  );
  return crossed.length % 2 === 1;
}

/** Whether all of `second` lies more than `margin` beyond all of `first` in the direction of `axis`. */
function liesBeyond(first: Point[], second: Point[], axis: Point, margin: number): boolean {
  let [end, start] = [-Infinity, Infinity];
  for (const { x, y } of first) end = Math.max(end, x * axis.x + y * axis.y);
  for (const { x, y } of second) start = Math.min(start, x * axis.x + y * axis.y);
  return start - end > margin * Math.hypot(axis.x, axis.y);
}

function areApartAlong(first: Point[], second: Point[], axis: Point, margin: number): boolean {
  return liesBeyond(first, second, axis, margin) || liesBeyond(second, first, axis, margin);
}

function normalOf([from, to]: Edge): Point {
  return { x: from.y - to.y, y: to.x - from.x };
}

/** A separating axis test. Near a corner it may deny a gap that is just wide enough, but it never invents one. */
function isClearOf(edge: Edge, triangle: Point[], margin: number): boolean {
  if (areApartAlong(edge, triangle, normalOf(edge), margin)) return true;
  const along = { x: edge[1].x - edge[0].x, y: edge[1].y - edge[0].y };
  return [along, ...edgesOf(triangle).map(normalOf)].some((axis) => areApartAlong(edge, triangle, axis, margin));
}

export interface Triangles {
  vertices: Point[];
  /** Three indexes into `vertices` for each triangle. */
  indexes: readonly number[];
}

/** Whether every triangle lies on the given side of a simple polygon, more than `margin` away from its outline. */
export function liesWholly(
  { vertices, indexes }: Triangles,
  side: 'inside' | 'outside',
  polygon: Point[],
  margin: number,
): boolean {
  const edges = edgesOf(polygon);
  for (let at = 0; at < indexes.length; at += 3) {
    const triangle = indexes.slice(at, at + 3).map((index) => vertices[index]);
    // A triangle that no edge comes near lies on one side as a whole, so one corner tells which.
    if (encloses(edges, triangle[0]) !== (side === 'inside')) return false;
    if (!edges.every((edge) => isClearOf(edge, triangle, margin))) return false;
  }
  return true;
}
