import type { Curve, Key } from '../../../rig/clips.js';
import { apply, bezier, invert, lerp } from '../../../rig/geometry.js';
import { Fields, type JsonObject } from '../../../support/json.js';
import { placeKeys } from '../keys.js';
import { namedParts, wrapDegrees } from '../values.js';
import { matrixOf, type Placement, placementOf } from './placement.js';

/** Keys are divided by the setup scale, so this stands in for 0. */
const LEAST_SCALE = 0.001;

/** Both are in armature space. Scale is not inherited, so it stays. */
function inParentSpace(own: Placement, parent: Placement | undefined): Placement {
  if (!parent) return own;
  const inverse = invert(matrixOf(parent));
  const position = inverse ? apply(inverse, own.x, own.y) : { x: 0, y: 0 };
  return { ...own, ...position, skX: own.skX - parent.skY, skY: own.skY - parent.skY };
}

function relativeTo(setup: Placement, key: Placement): Placement {
  return {
    x: key.x - setup.x,
    y: key.y - setup.y,
    skX: wrapDegrees(key.skX - setup.skX),
    skY: wrapDegrees(key.skY - setup.skY),
    scX: key.scX / setup.scX,
    scY: key.scY / setup.scY,
  };
}

/** These versions have no curves but those of `tweenEasing`. */
function eased(curve: Curve, time: number): number {
  if (curve.kind === 'cubic') return bezier(time, 0, curve.y1, curve.y2, 1);
  if (curve.kind === 'sineInOut') return lerp(time, (1 - Math.cos(Math.PI * time)) / 2, curve.amount);
  return curve.kind === 'hold' ? 0 : time;
}

function tweened(from: Placement, to: Placement, amount: number): Placement {
  return {
    x: lerp(from.x, to.x, amount),
    y: lerp(from.y, to.y, amount),
    skX: from.skX + amount * wrapDegrees(to.skX - from.skX),
    skY: from.skY + amount * wrapDegrees(to.skY - from.skY),
    scX: lerp(from.scX, to.scX, amount),
    scY: lerp(from.scY, to.scY, amount),
  };
}

/** Where `keys` put their bone at each of the ascending `ticks`. The last key runs back to the first at `length`. */
function sampled(keys: Key<Fields>[], ticks: number[], length: number): Placement[] {
  let at = 0;
  return ticks.map((tick) => {
    while (at + 1 < keys.length && keys[at + 1].tick <= tick) at++;
    const from = keys[at];
    const frames = (keys[at + 1]?.tick ?? length) - from.tick;
    const amount = frames > 0 ? eased(from.curve, (tick - from.tick) / frames) : 0;
    return tweened(placementOf(from.value), placementOf(keys[(at + 1) % keys.length].value), amount);
  });
}

interface SetupBone {
  name: string;
  parent: string;
  local: Placement;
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
    const parents = parentKeys ? sampled(parentKeys, ticks, length) : [];
    const frame = keys.map(({ value, curve }, at) => ({
      ...value.raw,
      tweenEasing: curve.kind === 'hold' ? null : value.raw.tweenEasing,
      transform: relativeTo(local, inParentSpace(placementOf(value), parents[at])),
    }));
    return { ...timelines.get(name)?.raw, name, frame };
  });
  return { ...clip.raw, bone };
}

/** Takes an upgraded armature whose bones and keys are absolute and in armature space to the usual, relative form. */
export function withParentCoordinates(armature: Fields): JsonObject {
  const parts = namedParts(armature, 'bone');
  const placements = new Map(parts.map((bone) => [bone.string('name'), placementOf(bone)]));
  const bones = parts.map((bone): SetupBone => {
    const parent = bone.string('parent');
    const local = inParentSpace(placementOf(bone), placements.get(parent));
    return {
      name: bone.string('name'),
      parent,
      local: { ...local, scX: local.scX || LEAST_SCALE, scY: local.scY || LEAST_SCALE },
    };
  });
  return {
    ...armature.raw,
    bone: parts.map((bone, at) => ({ ...bone.raw, transform: bones[at].local })),
    animation: armature.objects('animation').map((clip) => clipInParentSpace(clip, bones)),
  };
}
