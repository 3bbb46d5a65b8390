import type { PathConstraint } from '../../rig/constraints.js';
import {
  apply,
  between,
  direction,
  distance,
  heading,
  lerp,
  type Matrix,
  movedTo,
  type Point,
  scaleAxes,
  spin,
} from '../../rig/geometry.js';
import type { Station } from './path-curve.js';

export interface PathBone {
  matrix: Matrix;
  /** Along its x axis, before its scale. */
  length: number;
}

export interface Following {
  rotateMode: PathConstraint['rotateMode'];
  /** Radians, already reversed for a mirrored path. */
  rotateOffset: number;
  mixRotate: number;
  mixX: number;
  mixY: number;
  /** Takes an angle the short way round. */
  shortWay(angle: number): number;
}

export function worldLength({ matrix, length }: PathBone, extra = 0): number {
  return (length + extra) * Math.hypot(matrix.a, matrix.b);
}

/** Lays one bone after another along a row of stations. */
export class PathFollower {
  /** Where the next bone starts. */
  private start: Point;

  constructor(
    private readonly following: Following,
    first: Station,
  ) {
    this.start = first;
  }

  /** The matrix of the bone that runs towards `next`. It points along `tangent`, if there is one, or else at `next`. */
  lay(bone: PathBone, next: Point, tangent?: number, turns = true): Matrix {
    const { rotateMode, rotateOffset, mixRotate, mixX, mixY, shortWay } = this.following;
    const { start } = this;
    let matrix = movedTo(bone.matrix, { x: lerp(bone.matrix.x, start.x, mixX), y: lerp(bone.matrix.y, start.y, mixY) });
    if (rotateMode === 'chainScale' && worldLength(bone) > 0) {
      matrix = scaleAxes(matrix, 1 + mixRotate * (distance(start, next) / worldLength(bone) - 1), 1);
    }
    this.start = next;
    if (!turns) return matrix;
    const aim = tangent ?? direction(start, next);
    if (rotateMode === 'chain' && rotateOffset === 0) {
      const tip = apply(spin(movedTo(matrix, start), aim - heading(matrix)), bone.length, 0);
      this.start = between(next, tip, mixRotate);
    }
    return spin(matrix, mixRotate * shortWay(aim + rotateOffset - heading(matrix)));
  }
}
