import { apply, DEGREE, type Matrix, toMatrix } from '../../../rig/geometry.js';
import type { Fields } from '../../../support/json.js';

/** A transform with the file's own field names. `skY` rotates the x axis and `skX` the y axis, in degrees. */
export interface LegacyTransform {
  x: number;
  y: number;
  skX: number;
  skY: number;
  scX: number;
  scY: number;
}

export function legacyTransformOf(owner: Fields): LegacyTransform {
  const transform = owner.object('transform');
  const [x, y, skX, skY] = ['x', 'y', 'skX', 'skY'].map((key) => transform.number(key));
  return { x, y, skX, skY, scX: transform.number('scX', 1), scY: transform.number('scY', 1) };
}

export function matrixOf({ x, y, skX, skY, scX, scY }: LegacyTransform): Matrix {
  return toMatrix({ x, y, rotation: skY * DEGREE, skew: (skX - skY) * DEGREE, scaleX: scX, scaleY: scY });
}

/** A key's transform, translated by its pivot along the key's own axes. */
export function withPivotApplied(key: Fields, timeline: Fields): LegacyTransform {
  const transform = legacyTransformOf(key);
  const [pX, pY] = ['pX', 'pY'].map((name) => key.object('transform').number(name) + timeline.number(name));
  return { ...transform, ...apply(matrixOf(transform), pX, pY) };
}
