import { makeArmature, makeBone, makeSlot } from '../../rig/defaults.js';
import type { Armature, Bone, Lattice, Slot } from '../../rig/rig.js';
import { damaged, quote } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import type { Source } from '../format.js';
import type { ArmatureLookup, Project } from './armature-lookup.js';
import { readClip } from './clip.js';
import { readConstraints } from './constraints.js';
import { SkinReader } from './skins.js';
import { COLOR_CHANNELS, choiceOf, colorOf, transformOf } from './values.js';

const BLEND_MODES = [
  'normal',
  'add',
  'alpha',
  'darken',
  'difference',
  'erase',
  'hardlight',
  'invert',
  'layer',
  'lighten',
  'multiply',
  'overlay',
  'screen',
  'subtract',
] as const;

function parentOf(fields: Fields, kind: string, { boneIndex }: ArmatureLookup): number {
  const parent = boneIndex.get(fields.string('parent'));
  if (parent !== undefined) return parent;
  throw damaged(
    `${kind} ${quote(fields.string('name'))} has the parent ${quote(fields.string('parent'))}, which does not exist`,
  );
}

function latticeOf(fields: Fields, deform: number): Lattice {
  const [columns, rows] = [fields.integer('segmentX'), fields.integer('segmentY')];
  const points = fields.numbers('vertices');
  if (columns < 1 || rows < 1 || points.length !== 2 * (columns + 1) * (rows + 1)) {
    throw damaged(
      `surface ${quote(fields.string('name'))} has ${points.length / 2} points for ${columns} by ${rows} cells`,
    );
  }
  return { columns, rows, points, deform };
}

function readBone(fields: Fields, index: number, lookup: ArmatureLookup, { isEarly }: Project): Bone {
  const parent = fields.string('parent') === '' ? -1 : parentOf(fields, 'bone', lookup);
  const inherits = (part: string): boolean => fields.boolean(`inherit${part}`, true);
  return {
    ...makeBone(fields.string('name'), parent, { ...transformOf(fields), alpha: fields.number('alpha', 1) }),
    length: fields.number('length'),
    inherit: {
      kind: 'matrix',
      translation: inherits('Translation'),
      rotation: inherits('Rotation'),
      scale: inherits('Scale'),
      reflection: inherits('Reflection'),
      ignoresMirroring: isEarly,
    },
    lattice: choiceOf(fields, 'type', ['bone', 'surface']) === 'surface' ? latticeOf(fields, index) : undefined,
  };
}

function readSlot(fields: Fields, lookup: ArmatureLookup, source: Source): Slot {
  const slot = makeSlot(fields.string('name'), parentOf(fields, 'slot', lookup), {
    attachment: fields.integer('displayIndex'),
    z: fields.number('zIndex'),
    opacity: fields.number('alpha', 1),
  });
  for (const [at, value] of colorOf(fields.object('color')).entries()) slot.rest[COLOR_CHANNELS[at]] = value;
  const blend = choiceOf(fields, 'blendMode', BLEND_MODES);
  if (blend === undefined || blend === 'alpha' || blend === 'invert' || blend === 'layer' || blend === 'subtract') {
    source.warn(
      `slot ${quote(slot.name)} has the blend mode ${quote(blend ?? fields.string('blendMode'))}, which is drawn as normal`,
    );
  } else slot.blend = blend;
  return slot;
}

function warnOfVersion6(fields: Fields, { source, major }: Project): void {
  for (const kind of ['transform', 'physics']) {
    const list = fields.raw[kind];
    if (Array.isArray(list) && list.length > 0)
      source.warn(`${kind} constraints, a DragonBones 6.0 feature, are not applied`);
  }
  if (major === 6 && fields.array('path').length > 0)
    source.warn('path constraints in their DragonBones 6.0 form are not applied');
}

export function readArmature(lookup: ArmatureLookup, project: Project): Armature {
  const { fields } = lookup;
  warnOfVersion6(fields, project);
  const bones = lookup.bones.map((bone, index) => readBone(bone, index, lookup, project));
  const skinReader = new SkinReader(lookup, project);
  const baseSkin = Math.max(
    0,
    skinReader.skins.findIndex(({ name }) => name === 'default'),
  );
  const armature = makeArmature(fields.string('name'), {
    bones,
    slots: lookup.slots.map((slot) => readSlot(slot, lookup, project.source)),
    placesPerZ: 1000,
    skins: skinReader.skins,
    defaultSkins: [baseSkin],
    baseSkin,
    defaultClip: lookup.defaultClip,
  });
  Object.assign(armature, readConstraints(armature, lookup, project));
  armature.clips = lookup.clips.map((clip) => readClip(clip, { armature, lookup, skins: skinReader, project }));
  return armature;
}
