import type { Clip, Clock, Curve } from './clips.js';
import type { Armature, Bone, InheritRule, Rig, Slot } from './rig.js';
import type { BoneValues, SlotValues } from './values.js';

export const HOLD: Curve = { kind: 'hold' };
export const LINEAR: Curve = { kind: 'linear' };

const INHERIT_ALL: InheritRule = {
  kind: 'matrix',
  translation: true,
  rotation: true,
  scale: true,
  reflection: true,
};

export const NEUTRAL_BONE: Readonly<BoneValues> = {
  x: 0,
  y: 0,
  rotation: 0,
  skew: 0,
  scaleX: 1,
  scaleY: 1,
  alpha: 1,
  shearX: 0,
  inheritMode: 0,
};
const NEUTRAL_SLOT: Readonly<SlotValues> = {
  attachment: 0,
  z: 0,
  red: 1,
  green: 1,
  blue: 1,
  alpha: 1,
  opacity: 1,
  redOffset: 0,
  greenOffset: 0,
  blueOffset: 0,
  alphaOffset: 0,
  darkRed: 0,
  darkGreen: 0,
  darkBlue: 0,
  sourceX: 0,
  sourceY: 0,
  sourceWidth: 0,
  sourceHeight: 0,
};

export function makeBone(name: string, parent: number, rest: Partial<BoneValues> = {}): Bone {
  return { name, parent, rest: { ...NEUTRAL_BONE, ...rest }, length: 0, inherit: INHERIT_ALL };
}

export function makeSlot(name: string, bone: number, rest: Partial<SlotValues> = {}): Slot {
  return { name, bone, rest: { ...NEUTRAL_SLOT, ...rest }, blend: 'normal' };
}

export function makeClock(rate: number, period: number, passes: number): Clock {
  return { rate, offset: 0, period, passes, direction: 'normal', end: 'hold' };
}

export function makeClip(name: string, clock: Clock, parts: Partial<Clip> = {}): Clip {
  const timing = { duration: clock.period / clock.rate, loops: clock.passes === Infinity };
  return { name, clock, ...timing, timelines: [], actions: [], events: [], children: [], ...parts };
}

export function makeArmature(name: string, parts: Partial<Armature>): Armature {
  return {
    name,
    bones: [],
    slots: [],
    placesPerZ: 1e9,
    skins: [],
    defaultSkins: [0],
    baseSkin: -1,
    constraints: [],
    solverRules: { recovery: 'exact', recoversLazily: true, recomputing: 'if-dirty' },
    clips: [],
    defaultClip: -1,
    ...parts,
  };
}

export function singleArmatureRig(format: string, armature: Armature, images: Rig['images']): Rig {
  return { format, armatures: [armature], mainArmature: 0, images };
}
