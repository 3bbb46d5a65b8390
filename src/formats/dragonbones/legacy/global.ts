import type { Curve, Key } from '../../../rig/clips.js';
import { apply, bezier, invert, lerp } from '../../../rig/geometry.js';
import { Fields, type JsonObject } from '../../../support/json.js';
import { placeKeys } from '../keys.js';
import { namedParts, wrapDegrees } from '../values.js';
import { type LegacyTransform, legacyTransformOf, matrixOf } from './transform.js';

/** Replaces a setup scale of 0, since keyed scales are divided by the setup scale. */
const MIN_SCALE = 0.001;

/**
 * Converts `own` to its parent's space; both arguments are in armature space. Before 4.0 scale is not inherited, so it
 * is unchanged.
 */
function inParentSpace(own: LegacyTransform, parent: LegacyTransform | undefined): LegacyTransform {
  if (!parent) return own;
  const inverse = invert(matrixOf(parent));
  const position = inverse ? apply(inverse, own.x, own.y) : { x: 0, y: 0 };
  return { ...own, ...position, skX: own.skX - parent.skY, skY: own.skY - parent.skY };
}

function relativeTo(setup: LegacyTransform, key: LegacyTransform): LegacyTransform {
  return {
    x: key.x - setup.x,
    y: key.y - setup.y,
    skX: wrapDegrees(key.skX - setup.skX),
    skY: wrapDegrees(key.skY - setup.skY),
    scX: key.scX / setup.scX,
    scY: key.scY / setup.scY,
  };
}

/** Versions 2.3 and 3.0 have only the curves that `tweenEasing` can express. */
function applyEasing(curve: Curve, time: number): number {
  if (curve.kind === 'cubic') return bezier(time, 0, curve.y1, curve.y2, 1);
  if (curve.kind === 'sineInOut') return lerp(time, (1 - Math.cos(Math.PI * time)) / 2, curve.amount);
  return curve.kind === 'hold' ? 0 : time;
}

function interpolate(from: LegacyTransform, to: LegacyTransform, amount: number): LegacyTransform {
  return {
    x: lerp(from.x, to.x, amount),
    y: lerp(from.y, to.y, amount),
    skX: from.skX + amount * wrapDegrees(to.skX - from.skX),
    skY: from.skY + amount * wrapDegrees(to.skY - from.skY),
    scX: lerp(from.scX, to.scX, amount),
    scY: lerp(from.scY, to.scY, amount),
  };
}

/**
 * The bone's transform at each of the ascending `ticks`. The last key interpolates to the first, reaching it at
 * `length`.
 */
function sampleKeys(keys: Key<Fields>[], ticks: number[], length: number): LegacyTransform[] {
  let at = 0;
  return ticks.map((tick) => {
    while (at + 1 < keys.length && keys[at + 1].tick <= tick) at++;
    const from = keys[at];
    const frames = (keys[at + 1]?.tick ?? length) - from.tick;
    const amount = frames > 0 ? applyEasing(from.curve, (tick - from.tick) / frames) : 0;
    return interpolate(legacyTransformOf(from.value), legacyTransformOf(keys[(at + 1) % keys.length].value), amount);
  });
}

interface SetupBone {
  name: string;
  parent: string;
  local: LegacyTransform;
}

function clipInParentSpace(clip: Fields, bones: SetupBone[]): JsonObject {
  const length = Math.max(0, clip.number('duration'));
  const timelines = new Map(namedParts(clip, 'bone').map((timeline) => [timeline.string('name'), timeline]));
  const keysOf = new Map(
    bones.map(({ name }) => {
      const keys = timelines.get(name)?.objects('frame') ?? [];
      // A bone without keys stands at the armature's origin, not in its setup pose.
      return [name, placeKeys(keys.length > 0 ? keys : [new Fields({})], length)];
    }),
  );
  const bone = bones.map(({ name, parent, local }) => {
    const keys = keysOf.get(name) ?? [];
    const parentKeys = keysOf.get(parent);
    const ticks = keys.map(({ tick }) => tick);
    const parents = parentKeys ? sampleKeys(parentKeys, ticks, length) : [];
    const frame = keys.map(({ value, curve }, at) => ({
      ...value.raw,
      tweenEasing: curve.kind === 'hold' ? null : value.raw.tweenEasing,
      transform: relativeTo(local, inParentSpace(legacyTransformOf(value), parents[at])),
    }));
    return { ...timelines.get(name)?.raw, name, frame };
  });
  return { ...clip.raw, bone };
}

/**
 * Converts an upgraded `isGlobal` armature, whose bones and keys are absolute and in armature space. Bones become
 * relative to their parent, and keys to the setup pose.
 */
export function withParentCoordinates(armature: Fields): JsonObject {
  const parts = namedParts(armature, 'bone');
  const transforms = new Map(parts.map((bone) => [bone.string('name'), legacyTransformOf(bone)]));
  const bones = parts.map((bone): SetupBone => {
    const parent = bone.string('parent');
    const local = inParentSpace(legacyTransformOf(bone), transforms.get(parent));
    return {
      name: bone.string('name'),
      parent,
      local: { ...local, scX: local.scX || MIN_SCALE, scY: local.scY || MIN_SCALE },
    };
  });
  return {
    ...armature.raw,
    bone: parts.map((bone, at) => ({ ...bone.raw, transform: bones[at].local })),
    animation: armature.objects('animation').map((clip) => clipInParentSpace(clip, bones)),
  };
}
