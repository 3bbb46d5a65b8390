import { apply, determinant, heading, invert, type Matrix, multiply, toMatrix, wrapAngle } from '../../rig/geometry.js';
import type { InheritFlags } from '../../rig/rig.js';
import { type BoneValues, copyOfBone } from '../../rig/values.js';
import { type Inheritance, ORIGIN, type WorldBone, worldBoneAt } from './inheritance.js';

/** The bone's world rotation in radians, without the half turn that a negative x scale adds. */
function unmirroredRotation({ matrix, mirrored }: WorldBone): number {
  return heading(matrix) + (mirrored === 'always' || (mirrored === 'if-pointing-left' && matrix.a < 0) ? Math.PI : 0);
}

/** A matrix product from which flags remove single parts, as in DragonBones. */
export class MatrixInheritance implements Inheritance {
  constructor(private readonly inherits: InheritFlags) {}

  toWorld(local: BoneValues, parent: WorldBone | undefined): WorldBone {
    const world = worldBoneAt(parent ? this.childMatrix(local, parent) : toMatrix(local), local, parent);
    if (local.scaleX < 0) world.mirrored = parent && this.inherits.scale ? 'if-pointing-left' : 'always';
    return world;
  }

  /** The scales keep the signs of `like`. */
  toLocal(world: WorldBone, parent: WorldBone | undefined, like: BoneValues): BoneValues | undefined {
    const outer = parent ?? ORIGIN;
    const { translation, rotation, scale, reflection, ignoresMirroring } = this.inherits;
    const inverse = invert(outer.matrix);
    if (!inverse) return undefined;
    const inParent = multiply(inverse, world.matrix);
    const { a, b, c, d } = scale ? inParent : world.matrix;
    const [signX, signY] = [like.scaleX, like.scaleY].map((value) => (value < 0 ? -1 : 1));
    // An axis of no length has no direction, so it takes that of the other axis, with the skew of `like`.
    const yAngle = Math.atan2(-c * signY, d * signY);
    const angle = a === 0 && b === 0 ? yAngle - like.skew : Math.atan2(b * signX, a * signX);
    const { x, y } = translation ? inParent : world.matrix;
    const local = Object.assign(copyOfBone(like), {
      x,
      y,
      rotation: angle,
      skew: c === 0 && d === 0 ? like.skew : yAngle - angle,
      scaleX: signX * Math.hypot(a, b),
      scaleY: signY * Math.hypot(c, d),
    });
    if (scale && !rotation) local.rotation += unmirroredRotation(outer);
    else if (!scale && rotation && ignoresMirroring) local.rotation -= unmirroredRotation(outer);
    else if (!scale && rotation && determinant(outer.matrix) >= 0) local.rotation -= heading(outer.matrix);
    else if (!scale && rotation) {
      local.rotation = heading(outer.matrix) - angle;
      if (reflection) local.skew -= Math.PI;
    }
    local.skew = like.skew + wrapAngle(local.skew - like.skew);
    return local;
  }

  private childMatrix(local: BoneValues, parent: WorldBone): Matrix {
    const { inherits } = this;
    const outer = parent.matrix;
    let matrix: Matrix;
    if (inherits.scale) {
      const cancelled = inherits.rotation ? 0 : unmirroredRotation(parent);
      matrix = multiply(outer, toMatrix(cancelled === 0 ? local : { ...local, rotation: local.rotation - cancelled }));
    } else {
      const inWorld = Object.assign(copyOfBone(local), apply(outer, local.x, local.y));
      if (inherits.rotation && inherits.ignoresMirroring) inWorld.rotation += unmirroredRotation(parent);
      else if (inherits.rotation && determinant(outer) >= 0) inWorld.rotation += heading(outer);
      else if (inherits.rotation) {
        inWorld.rotation = heading(outer) - local.rotation;
        if (inherits.reflection) inWorld.skew += Math.PI;
      }
      matrix = toMatrix(inWorld);
    }
    if (!inherits.translation) {
      matrix.x = local.x;
      matrix.y = local.y;
    }
    return matrix;
  }
}
