import type { CurveLayout, Handles } from '../../rig/solved-ik.js';
import { Fields, isObject, type JsonObject } from '../../support/json.js';
import type { Document } from './document.js';
import { NEWTON_STEPS, ROTATION_NUMBER } from './keys.js';

/** The times of a curve's handles, as fractions of the span. With the same values, the curve is a straight line. */
const THIRDS: Handles = [0.33, 0.67];
/** Scalar handles have no times of their own, so a straight line needs more exact thirds. */
const SCALAR_THIRDS: Handles = [0.333333, 0.666667];
/** Every key has handles, so a curve costs only their longer numbers. */
const CURVE_COST = 1.05;

/** How one file's editor writes rotation keys. */
export interface KeyStyle {
  /** `handles` are those of the curve that leads to the key. Without them it is a straight line. */
  keyOf(bone: number, frame: number, value: number, handles?: Handles): Fields;
  curves?: CurveLayout;
  /** The keys have `next_kf`. */
  isLinked: boolean;
}

export function keyStyleOf({ root, version }: Document): KeyStyle {
  const keys = root.objects('animations').flatMap((animation) => animation.objects('keyframes'));
  const hasScalars = keys.some((key) => key.has('start_handle') && !isObject(key.raw.start_handle));
  const easingFields = (handles?: Handles): JsonObject => {
    const [start_handle, end_handle] = hasScalars
      ? (handles ?? SCALAR_THIRDS)
      : (handles ?? THIRDS).map((y, at) => ({ x: THIRDS[at], y }));
    return { element: 'Rotation', start_handle, end_handle, handle_preset: handles ? 'Custom' : 'Linear' };
  };
  const curves: CurveLayout = {
    handles: 'fractions',
    easing: ([y1, y2]) =>
      hasScalars
        ? { kind: 'cubic', y1, y2 }
        : { kind: 'bezier', x1: THIRDS[0], y1, x2: THIRDS[1], y2, newtonSteps: NEWTON_STEPS },
    cost: () => CURVE_COST,
  };
  const hasHandles = version >= 400;
  const withoutHandles = { element: ROTATION_NUMBER, element_str: 'Rotation', transition: 'Linear' };
  return {
    keyOf: (bone, frame, value, handles) =>
      new Fields({ frame, bone_id: bone, ...(hasHandles ? easingFields(handles) : withoutHandles), value }),
    curves: hasHandles ? curves : undefined,
    isLinked: version >= 500 || keys.some((key) => key.has('next_kf')),
  };
}
