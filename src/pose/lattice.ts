import {
  apply,
  heading,
  lerpPoint,
  type Matrix,
  matrixFromTriangle,
  multiply,
  type Point,
  pointAt,
  toMatrix,
  withOrigin,
} from '../rig/geometry.js';
import type { Lattice } from '../rig/rig.js';
import type { BoneValues } from '../rig/values.js';

/** The lattice covers ±HALF_SIZE of its bone's space. Outside, its warp fades out towards ±FALLOFF_EXTENT. */
const HALF_SIZE = 200;
const FALLOFF_EXTENT = 1000;

/**
 * The lattice cell that contains a coordinate on one axis, with its two grid lines. The indexes -1 and `count` are
 * outside the lattice.
 */
class LatticeInterval {
  index = 0;
  from = Number.NaN;
  to = Number.NaN;

  find(coordinates: Float64Array, at: number, count: number): void {
    const coordinate = coordinates[at];
    const size = (2 * HALF_SIZE) / count;
    if (coordinate < -HALF_SIZE || coordinate >= HALF_SIZE) {
      this.index = coordinate < 0 ? -1 : count;
      this.from = coordinate < 0 ? -FALLOFF_EXTENT : HALF_SIZE;
      this.to = coordinate < 0 ? -HALF_SIZE : FALLOFF_EXTENT;
    } else {
      this.index = Math.min(Math.floor((coordinate + HALF_SIZE) / size), count - 1);
      this.from = this.index * size - HALF_SIZE;
      this.to = (this.index + 1) * size - HALF_SIZE;
    }
  }
}

// Scratch objects, reused because every vertex of a warped mesh needs them on every frame.
const xInterval = new LatticeInterval();
const yInterval = new LatticeInterval();
/** The current triangle as x, y pairs: its right-angled corner, then its horizontal and its vertical neighbour. */
const corners = new Float64Array(6);
const point = new Float64Array(2);
const affine: Matrix = { a: 1, b: 0, c: 0, d: 1, x: 0, y: 0 };

/** A posed lattice: a piecewise affine map from its bone's space to armature space. */
export class Warp {
  /** The affine approximation of the whole warp. */
  readonly matrix: Matrix;

  /** `nodes` are x, y pairs in armature space. */
  constructor(
    private readonly lattice: Lattice,
    private readonly nodes: Float64Array,
  ) {
    const { columns, rows } = lattice;
    const node = (column: number, row: number): Point => pointAt(nodes, row * (columns + 1) + column);
    const top = lerpPoint(node(0, 0), node(columns, 0), 0.5);
    const right = lerpPoint(node(columns, 0), node(columns, rows), 0.5);
    const bottom = lerpPoint(node(0, rows), node(columns, rows), 0.5);
    const shrink = { a: 1 / HALF_SIZE, b: 0, c: 0, d: 1 / HALF_SIZE, x: 0, y: 0 };
    this.matrix = multiply(matrixFromTriangle(lerpPoint(top, bottom, 0.5), right, bottom), shrink);
  }

  /** The affine map that applies at a point. */
  affineAt(x: number, y: number): Matrix {
    point[0] = x;
    point[1] = y;
    const found = this.findAffine(point, 0);
    return withOrigin(found, found);
  }

  /** Maps a list of x, y pairs. */
  mapInPlace(points: Float64Array): Float64Array {
    for (let i = 0; i < points.length; i += 2) {
      const { a, b, c, d, x, y } = this.findAffine(points, i);
      const u = points[i];
      const v = points[i + 1];
      points[i] = a * u + c * v + x;
      points[i + 1] = b * u + d * v + y;
    }
    return points;
  }

  /**
   * The world matrix of a child bone of the lattice. The warp moves and rotates the bone. Its scale comes from
   * `ancestor`, the nearest ancestor that is no lattice.
   */
  childMatrix(local: BoneValues, ancestor: Matrix): Matrix {
    const { x, y } = apply(this.affineAt(local.x, local.y), local.x, local.y);
    return toMatrix({
      x,
      y,
      rotation: local.rotation + heading(this.matrix),
      skew: local.skew,
      scaleX: local.scaleX * Math.hypot(ancestor.a, ancestor.b),
      scaleY: local.scaleY * Math.hypot(ancestor.c, ancestor.d),
    });
  }

  /** The affine map at the x, y pair that starts at index `at`. The next call overwrites the result. */
  private findAffine(points: Float64Array, at: number): Matrix {
    const x = points[at];
    const y = points[at + 1];
    const isInCorner = (x < -HALF_SIZE || x >= HALF_SIZE) && (y < -HALF_SIZE || y >= HALF_SIZE);
    if (!(Math.abs(x) <= FALLOFF_EXTENT && Math.abs(y) <= FALLOFF_EXTENT) || isInCorner) return this.matrix;
    xInterval.find(points, at, this.lattice.columns);
    yInterval.find(points, at + 1, this.lattice.rows);

    // A cell is two triangles, one at its top-left corner and one at its bottom-right.
    const perX = 1 / (xInterval.to - xInterval.from);
    const perY = 1 / (yInterval.to - yInterval.from);
    const side = (x - xInterval.from) * perX + (y - yInterval.from) * perY <= 1 ? 0 : 1;
    this.findCorner(0, side, side);
    this.findCorner(2, 1 - side, side);
    this.findCorner(4, side, 1 - side);

    // Map the point to fractions of the triangle's two legs, and those fractions onto the posed legs.
    const scaleX = side ? -perX : perX;
    const scaleY = side ? -perY : perY;
    const shiftX = -(side ? xInterval.to : xInterval.from) * scaleX;
    const shiftY = -(side ? yInterval.to : yInterval.from) * scaleY;
    affine.a = (corners[2] - corners[0]) * scaleX;
    affine.b = (corners[3] - corners[1]) * scaleX;
    affine.c = (corners[4] - corners[0]) * scaleY;
    affine.d = (corners[5] - corners[1]) * scaleY;
    affine.x = (corners[2] - corners[0]) * shiftX + (corners[4] - corners[0]) * shiftY + corners[0];
    affine.y = (corners[3] - corners[1]) * shiftX + (corners[5] - corners[1]) * shiftY + corners[1];
    return affine;
  }

  /** Writes a posed corner of the current cell into `corners`. A corner outside the lattice follows `matrix`. */
  private findCorner(at: number, right: number, lower: number): void {
    const { columns, rows } = this.lattice;
    const column = xInterval.index + right;
    const row = yInterval.index + lower;
    if (column < 0 || column > columns || row < 0 || row > rows) {
      const { x, y } = apply(this.matrix, right ? xInterval.to : xInterval.from, lower ? yInterval.to : yInterval.from);
      corners[at] = x;
      corners[at + 1] = y;
    } else {
      const node = 2 * (row * (columns + 1) + column);
      corners[at] = this.nodes[node];
      corners[at + 1] = this.nodes[node + 1];
    }
  }
}
