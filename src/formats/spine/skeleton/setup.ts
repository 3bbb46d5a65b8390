import { makeSlot } from '../../../rig/defaults.js';
import { DEGREE } from '../../../rig/geometry.js';
import type { Bone, Slot } from '../../../rig/rig.js';
import { quote } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import type { Source } from '../../format.js';
import type { Version } from '../version.js';
import { choice, colorOf, inheritModeOf, type NameIndex, nameIndexOf } from './values.js';

/** The file's bones and slots in the setup pose. All other parts of the file refer to them. */
export interface Setup {
  root: Fields;
  version: Version;
  source: Source;
  bones: Bone[];
  boneNames: NameIndex;
  /** The slots' rest attachments are filled in later, once the skins have been read. */
  slots: Slot[];
  slotNames: NameIndex;
}

function readBone(fields: Fields, boneNames: NameIndex, version: Version): Bone {
  const name = fields.string('name');
  const parent = fields.has('parent') ? boneNames.find(fields.string('parent'), `the bone ${quote(name)}`) : -1;
  const rest = {
    x: fields.number('x'),
    y: fields.number('y'),
    rotation: fields.number('rotation') * DEGREE,
    skew: fields.number('shearY') * DEGREE,
    scaleX: fields.number('scaleX', 1),
    scaleY: fields.number('scaleY', 1),
    alpha: 1,
    shearX: fields.number('shearX') * DEGREE,
    inheritMode: inheritModeOf(fields),
  };
  const inherit = { kind: 'mode', mirrorsOwnAxis: version === 35 } as const;
  return { name, parent, rest, length: fields.number('length'), inherit, skinOnly: fields.boolean('skin') };
}

function readSlot(fields: Fields, boneNames: NameIndex): Slot {
  const name = fields.string('name');
  const [red, green, blue, alpha] = colorOf(fields, 'color');
  const [darkRed, darkGreen, darkBlue] = colorOf(fields, 'dark', '000000');
  const bone = boneNames.find(fields.string('bone'), `the slot ${quote(name)}`);
  const { rest } = makeSlot(name, bone, { red, green, blue, alpha, darkRed, darkGreen, darkBlue });
  const blend = choice(fields, 'blend', ['normal', 'additive', 'multiply', 'screen']);
  const adds = blend === 'additive';
  return { name, bone, rest, blend: adds ? 'add' : blend, alphaFromLight: adds };
}

export function readSetup(root: Fields, version: Version, source: Source): Setup {
  const [bones, slots] = [root.objects('bones'), root.objects('slots')];
  const boneNames = nameIndexOf('bone', bones);
  return {
    root,
    version,
    source,
    bones: bones.map((bone) => readBone(bone, boneNames, version)),
    boneNames,
    slots: slots.map((slot) => readSlot(slot, boneNames)),
    slotNames: nameIndexOf('slot', slots),
  };
}
