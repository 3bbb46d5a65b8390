import { RigbakeError } from '../../support/errors.js';
import { Fields, type JsonObject } from '../support/json.js';

function upgradeDisplay(display: Fields): JsonObject {
  const transform = display.object('transform');
  return { ...display.raw, pixelPivot: { x: transform.number('pX'), y: transform.number('pY') } };
}

function upgradeKeys(timeline: Fields, clip: Fields): JsonObject[] {
  const keys = timeline.objects('frame');
  const inherited = clip.boolean('autoTween', true) ? clip.number('tweenEasing') : null;
  const unscaled = clip.number('scale', 1) === 1 && timeline.number('scale', 1) === 1;
  return keys.map((key, index) => {
    const vanishes = keys[index + 1]?.integer('displayIndex') === -1;
    const holds = vanishes || (unscaled && key.number('duration', 1) === 1);
    const automatic = holds ? null : inherited;
    return {
      ...key.raw,
      tweenEasing: 'tweenEasing' in key.raw ? key.raw.tweenEasing : automatic,
      displayIndex: key.boolean('hide') ? -1 : key.raw.displayIndex,
      color: key.raw.color ?? key.raw.colorTransform,
    };
  });
}

function upgradeClip(clip: Fields, slots: string[]): JsonObject {
  const bone = clip
    .objects('timeline')
    .map((timeline) => ({ ...timeline.raw, name: timeline.string('name'), frame: upgradeKeys(timeline, clip) }));
  const animated = new Set(bone.map(({ name }) => name));
  // A key's actions must fire once, so the slot's copy of it goes without them.
  const silent = { action: null, event: null, sound: null };
  const slot = [
    ...bone.map((timeline) => ({ ...timeline, frame: timeline.frame.map((key) => ({ ...key, ...silent })) })),
    ...slots.filter((name) => !animated.has(name)).map((name) => ({ name, frame: [{ displayIndex: -1 }] })),
  ];
  return { ...clip.raw, playTimes: clip.number('loop', 1), bone, slot, timeline: [] };
}

function upgradeArmature(armature: Fields): JsonObject {
  const slots = armature.objects('skin').flatMap((skin) => skin.objects('slot'));
  const names = slots.map((slot) => slot.string('name'));
  return {
    ...armature.raw,
    bone: armature.objects('bone').map((bone) => ({ ...bone.raw, inheritScale: false })),
    slot: slots.map((slot) => slot.raw),
    skin: armature.objects('skin').map((skin) => ({
      ...skin.raw,
      slot: skin.objects('slot').map((slot) => ({ ...slot.raw, display: slot.objects('display').map(upgradeDisplay) })),
    })),
    animation: armature.objects('animation').map((clip) => upgradeClip(clip, names)),
  };
}

/** Rewrites a file of version 2.3 or 3.0 in the layout of 4.5. */
export function upgradeLegacy(root: Fields): Fields {
  if (root.boolean('isGlobal', true)) {
    throw new RigbakeError(
      `it is DragonBones ${root.string('version')} with global coordinates (isGlobal), which rigbake does not read`,
      'Export it with parent coordinates, or open it in a later DragonBones and export it as 5.5.',
    );
  }
  return new Fields({ ...root.raw, armature: root.objects('armature').map(upgradeArmature) });
}
