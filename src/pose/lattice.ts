import {
  apply,
  between,
  heading,
  type Matrix,
  multiply,
  type Point,
  pointAt,
  spanning,
  toMatrix,
} from '../rig/geometry.js';
import type { BoneValues, Lattice } from '../rig/rig.js';

/** The lattice covers -HALF to HALF of its bone's space. Its warp fades out towards ±REACH. */
const HALF = 200;
const REACH = 1000;

/** One cell along one axis: its two grid lines, and the index of the first. -1 and `count` lie outside the lattice. */
function cellAt(coordinate: number, count: number): { index: number; from: number; to: number } {
  if (coordinate < -HALF) return { index: -1, from: -REACH, to: -HALF };
  if (coordinate >= HALF) return { index: count, from: HALF, to: REACH };
  const size = (2 * HALF) / count;
  const index = Math.min(Math.floor((coordinate + HALF) / size), count - 1);
  return { index, from: index * size - HALF, to: (index + 1) * size - HALF };
}

/** A posed lattice: a piecewise affine map from its bone's space to armature space. */
export class Warp {
  /** The affine map that best stands for the whole. */
  readonly matrix: Matrix;

  /** `nodes` are x, y pairs in armature space. */
  constructor(
    private readonly lattice: Lattice,
    private readonly nodes: number[],
  ) {
    const { columns, rows } = lattice;
    const node = (column: number, row: number): Point => pointAt(nodes, row * (columns + 1) + column);
    const top = between(node(0, 0), node(columns, 0), 0.5);
    const right = between(node(columns, 0), node(columns, rows), 0.5);
    const bottom = between(node(0, rows), node(columns, rows), 0.5);
    const shrink = { a: 1 / HALF, b: 0, c: 0, d: 1 / HALF, x: 0, y: 0 };
    this.matrix = multiply(spanning(between(top, bottom, 0.5), right, bottom), shrink);
  }

  /** The affine piece that holds at a point. */
  pieceAt(x: number, y: number): Matrix {
    const { columns, rows } = this.lattice;
    const outside = (coordinate: number): boolean => coordinate < -HALF || coordinate >= HALF;
    if (!(Math.abs(x) <= REACH && Math.abs(y) <= REACH) || (outside(x) && outside(y))) return this.matrix;

    const across = cellAt(x, columns);
    const down = cellAt(y, rows);
    const node = (right: number, lower: number): Point => {
      const column = across.index + right;
      const row = down.index + lower;
      return column < 0 || column > columns || row < 0 || row > rows
        ? apply(this.matrix, right ? across.to : across.from, lower ? down.to : down.from)
        : pointAt(this.nodes, row * (columns + 1) + column);
    };
    const a = 1 / (across.to - across.from);
    const d = 1 / (down.to - down.from);
    return (x - across.from) * a + (y - down.from) * d <= 1
      ? multiply(spanning(node(0, 0), node(1, 0), node(0, 1)), {
          a,
          b: 0,
          c: 0,
          d,
          x: -across.from * a,
          y: -down.from * d,
        })
      : multiply(spanning(node(1, 1), node(0, 1), node(1, 0)), {
          a: -a,
          b: 0,
          c: 0,
          d: -d,
          x: across.to * a,
          y: down.to * d,
        });
  }

  /** Maps a list of x, y pairs. */
  mapAll(points: readonly number[]): number[] {
    const mapped: number[] = [];
    for (let i = 0; i < points.length; i += 2) {
      const { x, y } = apply(this.pieceAt(points[i], points[i + 1]), points[i], points[i + 1]);
      mapped.push(x, y);
    }
    return mapped;
  }

  /** A bone that stands on the lattice is moved and turned by it, but takes its size from `ancestor`, an ordinary bone. */
  carry(local: BoneValues, ancestor: Matrix): Matrix {
    return toMatrix({
      ...apply(this.pieceAt(local.x, local.y), local.x, local.y),
      rotation: local.rotation + heading(this.matrix),
      skew: local.skew,
      scaleX: local.scaleX * Math.hypot(ancestor.a, ancestor.b),
      scaleY: local.scaleY * Math.hypot(ancestor.c, ancestor.d),
    });
  }
}
