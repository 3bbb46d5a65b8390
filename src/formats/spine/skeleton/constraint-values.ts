import type { LocalIkValues, PathValues } from '../../../rig/constraints.js';
import type { TransformProperty } from '../../../rig/values.js';
import type { Fields } from '../../../support/json.js';
import type { Version } from '../version.js';

// Reads the values that have the same fields in a constraint and in its keys. Each function returns its properties in
// the order of a key's curves.

export function ikValues(fields: Fields): LocalIkValues {
  return {
    mix: fields.number('mix', 1),
    softness: fields.number('softness'),
    bend: fields.boolean('bendPositive', true) ? 1 : -1,
    compress: Number(fields.boolean('compress')),
    stretch: Number(fields.boolean('stretch')),
  };
}

export function pathMixes(fields: Fields, version: Version): Omit<PathValues, 'position' | 'spacing'> {
  const isSpine3 = version <= 38;
  const mixX = fields.number(isSpine3 ? 'translateMix' : 'mixX', 1);
  const mixRotate = fields.number(isSpine3 ? 'rotateMix' : 'mixRotate', 1);
  return { mixRotate, mixX, mixY: isSpine3 ? mixX : fields.number('mixY', mixX) };
}

/** A property for which `isDriven` is false has a mix of 0, also where that mix is the default of another. */
export function transformMixes(
  fields: Fields,
  version: Version,
  isDriven: (property: TransformProperty) => boolean = () => true,
): Record<TransformProperty, number> {
  const mix = (property: TransformProperty, spine3Key: string, spine4Key: string, fallback = 1): number =>
    isDriven(property) ? fields.number(version <= 38 ? spine3Key : spine4Key, fallback) : 0;
  const x = mix('x', 'translateMix', 'mixX');
  const scaleX = mix('scaleX', 'scaleMix', 'mixScaleX');
  return {
    rotation: mix('rotation', 'rotateMix', 'mixRotate'),
    x,
    y: mix('y', 'translateMix', 'mixY', x),
    scaleX,
    scaleY: mix('scaleY', 'scaleMix', 'mixScaleY', scaleX),
    skew: mix('skew', 'shearMix', 'mixShearY'),
  };
}

/** A key's `mixScaleY` defaults to 1 in Spine 4.3, and to its `mixScaleX` in 4.0 to 4.2. */
export function transformKeyMixes(key: Fields, version: Version): Record<TransformProperty, number> {
  const mixes = transformMixes(key, version);
  return version >= 43 ? { ...mixes, scaleY: key.number('mixScaleY', 1) } : mixes;
}
