import { Fields, type JsonObject } from '../../../support/json.js';
import { enforce, type Limits } from '../../../support/limits.js';
import { Depths } from './depths.js';
import { withParentCoordinates } from './global.js';
import { movedByPivot } from './placement.js';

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
    const vanishes = keys[(index + 1) % keys.length].integer('displayIndex') === -1;
    const holds = vanishes || (unscaled && key.number('duration', 1) < 2);
    const easing = 'tweenEasing' in key.raw ? key.raw.tweenEasing : inherited;
    return {
      ...key.raw,
      transform: movedByPivot(key, timeline),
      tweenEasing: holds ? null : easing,
      displayIndex: key.boolean('hide') ? -1 : key.raw.displayIndex,
      color: colorOf(key),
    };
  });
}

function upgradeClip(clip: Fields, depths: Depths): JsonObject {
  const timelines = clip.objects('timeline');
  const bone = timelines.map((timeline) => ({
    ...timeline.raw,
    name: timeline.string('name'),
    frame: upgradeKeys(timeline, clip),
  }));
  const animated = new Set(bone.map(({ name }) => name));
  const hidden = depths.slots.map((slot) => slot.string('name')).filter((name) => !animated.has(name));
  // A key's actions must fire once, so the slot's copy of it goes without them.
  const silent = { action: null, event: null, sound: null };
  const slot = [
    ...bone.map((timeline) => ({ ...timeline, frame: timeline.frame.map((key) => ({ ...key, ...silent })) })),
    ...hidden.map((name) => ({ name, frame: [{ displayIndex: -1 }] })),
  ];
  const timeline = timelines.flatMap((entry) => depths.timelinesFor(entry));
  return { ...clip.raw, playTimes: clip.number('loop', 1), bone, slot, timeline };
}

function upgradeArmature(armature: Fields, depths: Depths): JsonObject {
  return {
    ...armature.raw,
    bone: armature.objects('bone').map((bone) => ({ ...bone.raw, inheritScale: false })),
    slot: depths.slots.map((slot) => ({ ...slot.raw, color: colorOf(slot), zIndex: depths.zIndexOf(slot) })),
    skin: armature.objects('skin').map((skin) => ({
      ...skin.raw,
      slot: skin.objects('slot').map((slot) => ({ ...slot.raw, display: slot.objects('display').map(upgradeDisplay) })),
    })),
    animation: armature.objects('animation').map((clip) => upgradeClip(clip, depths)),
  };
}

/** Rewrites a file of version 2.3 or 3.0 in the layout of 4.5. */
export function upgrade(root: Fields, limits: Limits): Fields {
  const isGlobal = root.boolean('isGlobal', true);
  let impliedValues = 0;
  const armature = root.objects('armature').map((original, at) => {
    const depths = new Depths(original, isGlobal);
    // Every clip gives a key to each part that it leaves out: six values for a bone, and nine for a slot.
    const valuesPerClip = (isGlobal ? 6 * original.array('bone').length : 0) + 9 * depths.slots.length;
    impliedValues += valuesPerClip * original.array('animation').length;
    enforce(limits, 'keys', impliedValues);
    const upgraded = upgradeArmature(original, depths);
    return isGlobal ? withParentCoordinates(new Fields(upgraded, root, `armature[${at}]`)) : upgraded;
  });
  return new Fields({ ...root.raw, armature });
}
