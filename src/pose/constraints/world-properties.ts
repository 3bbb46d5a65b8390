import { apply, determinant, heading, lengthOfX, lengthOfY, type Matrix } from '../../rig/geometry.js';
import type { TransformProperty } from '../../rig/values.js';

export type Offsets = Record<TransformProperty, number>;

/** 1, or -1 for a mirrored or singular matrix. */
export function handednessOf(matrix: Matrix): number {
  return determinant(matrix) > 0 ? 1 : -1;
}

/** The angle from the x axis to the y axis, in radians. */
export function angleBetweenAxes(matrix: Matrix): number {
  return Math.atan2(matrix.d, matrix.c) - heading(matrix);
}

/** One property of a world transform, with offsets in the transform's own space. */
export function worldProperty(matrix: Matrix, property: TransformProperty, offsets?: Offsets): number {
  const offset = offsets?.[property] ?? 0;
  switch (property) {
    case 'rotation':
      return heading(matrix) + handednessOf(matrix) * offset;
    case 'x':
    case 'y':
      return apply(matrix, offsets?.x ?? 0, offsets?.y ?? 0)[property];
    case 'scaleX':
      return lengthOfX(matrix) + offset;
    case 'scaleY':
      return lengthOfY(matrix) + offset;
    case 'skew':
      return angleBetweenAxes(matrix) - Math.PI / 2 + offset;
  }
}

/** Like `worldProperty`, but adds a full turn to a negative rotation. */
export function worldPropertyPositiveAngle(matrix: Matrix, property: TransformProperty, offsets?: Offsets): number {
  const value = worldProperty(matrix, property, offsets);
  return property === 'rotation' && value < 0 ? value + 2 * Math.PI : value;
}
