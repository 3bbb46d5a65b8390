import { apply, DEGREE, type Matrix, toMatrix } from '../../../rig/geometry.js';
import type { Fields } from '../../../support/json.js';

/** A transform as the file spells it. `skY` turns the x axis and `skX` the y axis, in degrees. */
export interface Placement {
  x: number;
  y: number;
  skX: number;
  skY: number;
  scX: number;
  scY: number;
}

export function placementOf(owner: Fields): Placement {
  const transform = owner.object('transform');
  const [x, y, skX, skY] = ['x', 'y', 'skX', 'skY'].map((key) => transform.number(key));
  return { x, y, skX, skY, scX: transform.number('scX', 1), scY: transform.number('scY', 1) };
}

export function matrixOf({ x, y, skX, skY, scX, scY }: Placement): Matrix {
  return toMatrix({ x, y, rotation: skY * DEGREE, skew: (skX - skY) * DEGREE, scaleX: scX, scaleY: scY });
}

/** A key's pivot moves the key, along its own axes. */
export function movedByPivot(key: Fields, timeline: Fields): Placement {
  const placement = placementOf(key);
  const [pX, pY] = ['pX', 'pY'].map((name) => key.object('transform').number(name) + timeline.number(name));
  return { ...placement, ...apply(matrixOf(placement), pX, pY) };
}
