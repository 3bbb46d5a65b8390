import type { Influence } from '../../rig/attachments.js';
import { DEGREE, modulo, type Transform, TURN } from '../../rig/geometry.js';
import type { Fields } from '../../support/json.js';
import { uniqueBy } from '../../support/lists.js';

/** Degrees, in (-180, 180]. */
export function wrapDegrees(angle: number): number {
  return angle > -180 && angle <= 180 ? angle : 180 - modulo(180 - angle, 360);
}

/**
 * Wraps to (-π, π]. Rounding decides the sign of an exact half turn, so the arithmetic matches the DragonBones
 * runtime's.
 */
export function wrapRadians(angle: number): number {
  const remainder = (angle + Math.PI) % TURN;
  return remainder > 0 ? remainder - Math.PI : remainder + Math.PI;
}

/** Rotation and skew in radians. */
export function anglesOf(transform: Fields): [number, number] {
  const angle = (key: string): number => wrapRadians(transform.number(key) * DEGREE);
  if (transform.has('rotate') || transform.has('skew')) return [angle('rotate'), angle('skew')];
  return [angle('skY'), angle('skX') - angle('skY')];
}

export function transformOf(owner: Fields): Transform {
  const transform = owner.object('transform');
  const [rotation, skew] = anglesOf(transform);
  return {
    x: transform.number('x'),
    y: transform.number('y'),
    rotation,
    skew,
    scaleX: transform.number('scX', 1),
    scaleY: transform.number('scY', 1),
  };
}

/** In the order of the binary colour table. */
export const COLOR_KEYS = ['aM', 'rM', 'gM', 'bM', 'aO', 'rO', 'gO', 'bO'];
export const COLOR_CHANNELS = [
  'alpha',
  'red',
  'green',
  'blue',
  'alphaOffset',
  'redOffset',
  'greenOffset',
  'blueOffset',
] as const;

/**
 * One value for each of COLOR_CHANNELS. The runtime stores keyed colours as integers but not the setup colour, so keys
 * pass a `round`.
 */
export function colorOf(color: Fields, round = (value: number): number => value): number[] {
  return COLOR_KEYS.map((key, at) => (at < 4 ? round(color.number(key, 100)) / 100 : round(color.number(key)) / 255));
}

/** Reads an enum value, given by its name in any case or by its index in `names`. Undefined if it is neither. */
export function choiceOf<Name extends string>(fields: Fields, key: string, names: readonly Name[]): Name | undefined {
  const given = fields.string(key).trim().toLowerCase();
  return /^\d*$/.test(given) ? names[Number(given)] : names.find((name) => name.toLowerCase() === given);
}

/** Skins and clips without a name are called "default". */
export function nameOrDefault(fields: Fields, key = 'name'): string {
  return fields.string(key) || 'default';
}

/** The objects under `key`. If two have the same name, only the first is kept. */
export function namedParts(owner: Fields, key: string): Fields[] {
  return uniqueBy(owner.objects(key), (part) =>
    key === 'skin' || key === 'animation' ? nameOrDefault(part) : part.string('name'),
  );
}

/** Removes entries from the list under `key`, and returns them. */
export function removeFrom(owner: Fields, key: string, isRemoved: (entry: Fields) => boolean): Fields[] {
  const entries = owner.objects(key);
  const removed = entries.filter(isRemoved);
  if (removed.length > 0) owner.raw[key] = entries.filter((entry) => !isRemoved(entry)).map(({ raw }) => raw);
  return removed;
}

/** An easing curve as the binary form stores it. In a decoded document it takes the place of JSON's Bézier handles. */
export class SampledCurve {
  /** Evenly spaced, both ends included. */
  constructor(readonly values: number[]) {}
}

/**
 * Weights as the binary form stores them, with positions in each bone's space. In a decoded document they take the
 * place of JSON's bind poses.
 */
export class BoneSpaceWeights {
  /** The influences of each vertex. Bones are given by their index in the file. */
  constructor(readonly influences: Influence[][]) {}
}
