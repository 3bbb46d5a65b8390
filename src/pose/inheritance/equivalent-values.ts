import { wrapAngle } from '../../rig/geometry.js';
import type { BoneValues } from '../../rig/values.js';

// Several sets of local values give the same matrix. Keys interpolate well only if they all use the same form.

/** A half turn of an axis cancels a negated scale. This chooses the signs, and the skew, that are nearest to `like`. */
export function withSignsOf(values: BoneValues, like: BoneValues): BoneValues {
  const turned =
    values.scaleX * like.scaleX < 0
      ? { ...values, rotation: values.rotation + Math.PI, scaleX: -values.scaleX, scaleY: -values.scaleY }
      : values;
  const isReversed = Math.abs(wrapAngle(turned.skew - like.skew)) > Math.PI / 2;
  return {
    ...turned,
    scaleY: isReversed ? -turned.scaleY : turned.scaleY,
    skew: like.skew + wrapAngle(turned.skew - like.skew + (isReversed ? Math.PI : 0)),
  };
}

/** An axis of zero length has no direction. This gives it the direction that keeps the skew of `like`. */
export function withSkewOf(values: BoneValues, like: BoneValues): BoneValues {
  if (values.scaleY === 0) return { ...values, skew: like.skew };
  return values.scaleX === 0
    ? { ...values, rotation: values.rotation + values.skew - like.skew, skew: like.skew }
    : values;
}
