import { Fields, type JsonObject } from '../../../support/json.js';
import { enforce, type Limits } from '../../../support/limits.js';
import { withParentCoordinates } from './global.js';
import { withPivotApplied } from './transform.js';
import { ZOrder } from './z-order.js';

function upgradeDisplay(display: Fields): JsonObject {
  const transform = display.object('transform');
  return { ...display.raw, pixelPivot: { x: transform.number('pX'), y: transform.number('pY') } };
}

function colorOf({ raw }: Fields): unknown {
  return raw.color ?? raw.colorTransform;
}

function upgradeKeys(timeline: Fields, clip: Fields): JsonObject[] {
  const keys = timeline.objects('frame');
  const inherited = clip.boolean('autoTween', true) ? clip.number('tweenEasing') : null;
  const unscaled = clip.number('scale', 1) === 1 && timeline.number('scale', 1) === 1;
  return keys.map((key, index) => {
    const isNextKeyHidden = keys[(index + 1) % keys.length].integer('displayIndex') === -1;
    const holds = isNextKeyHidden || (unscaled && key.number('duration', 1) < 2);
    const easing = 'tweenEasing' in key.raw ? key.raw.tweenEasing : inherited;
    return {
      ...key.raw,
      transform: withPivotApplied(key, timeline),
      tweenEasing: holds ? null : easing,
      displayIndex: key.boolean('hide') ? -1 : key.raw.displayIndex,
      color: colorOf(key),
    };
  });
}

function upgradeClip(clip: Fields, zOrder: ZOrder): JsonObject {
  const timelines = clip.objects('timeline');
  const bone = timelines.map((timeline) => ({
    ...timeline.raw,
    name: timeline.string('name'),
    frame: upgradeKeys(timeline, clip),
  }));
  const animated = new Set(bone.map(({ name }) => name));
  const hidden = zOrder.slots.map((slot) => slot.string('name')).filter((name) => !animated.has(name));
  // Each key is copied to the slot's timeline. The copy has no actions, so that they fire only once.
  const noActions = { action: null, event: null, sound: null };
  const slot = [
    ...bone.map((timeline) => ({ ...timeline, frame: timeline.frame.map((key) => ({ ...key, ...noActions })) })),
    ...hidden.map((name) => ({ name, frame: [{ displayIndex: -1 }] })),
  ];
  const timeline = timelines.flatMap((entry) => zOrder.timelinesFor(entry));
  return { ...clip.raw, playTimes: clip.number('loop', 1), bone, slot, timeline };
}

function upgradeArmature(armature: Fields, zOrder: ZOrder): JsonObject {
  return {
    ...armature.raw,
    bone: armature.objects('bone').map((bone) => ({ ...bone.raw, inheritScale: false })),
    slot: zOrder.slots.map((slot) => ({ ...slot.raw, color: colorOf(slot), zIndex: zOrder.zIndexOf(slot) })),
    skin: armature.objects('skin').map((skin) => ({
      ...skin.raw,
      slot: skin.objects('slot').map((slot) => ({ ...slot.raw, display: slot.objects('display').map(upgradeDisplay) })),
    })),
    animation: armature.objects('animation').map((clip) => upgradeClip(clip, zOrder)),
  };
}

/** Rewrites a file of version 2.3 or 3.0 in the layout of 4.5. */
export function upgrade(root: Fields, limits: Limits): Fields {
  const isGlobal = root.boolean('isGlobal', true);
  let impliedValues = 0;
  const armature = root.objects('armature').map((original, at) => {
    const zOrder = new ZOrder(original, isGlobal);
    // The upgrade adds a key for each part that a clip does not animate: six values for a bone, and nine for a slot.
    const valuesPerClip = (isGlobal ? 6 * original.array('bone').length : 0) + 9 * zOrder.slots.length;
    impliedValues += valuesPerClip * original.array('animation').length;
    enforce(limits, 'keys', impliedValues);
    const upgraded = upgradeArmature(original, zOrder);
    return isGlobal ? withParentCoordinates(new Fields(upgraded, root, `armature[${at}]`)) : upgraded;
  });
  return new Fields({ ...root.raw, armature });
}
