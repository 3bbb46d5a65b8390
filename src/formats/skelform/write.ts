import { round } from '../../rig/geometry.js';
import type { SolvedArmature, SolvedTrack } from '../../rig/solved-ik.js';
import { Fields, writeJson } from '../../support/json.js';
import type { IkWriter, Source } from '../format.js';
import { Document, type Family } from './document.js';
import { linkKeys } from './key-links.js';
import { elementOf, frameOf, lastFrameOf } from './keys.js';
import { type KeyStyle, keyStyleOf } from './write-keys.js';

/** The elements that key an IK family, each with the place in the chain of the joint that carries its keys. */
const IK_ELEMENTS = new Map([
  ['IkConstraint', 0],
  ['IkMode', 0],
  ['MimicTarget', -1],
]);
const REST_DECIMALS = 7;

function bakeAnimation(
  animation: Fields,
  tracks: SolvedTrack[],
  { keyOf }: KeyStyle,
  kept: Family[],
  document: Document,
): Fields[] {
  const own = animation.objects('keyframes');
  const joints = new Set(tracks.map(({ bone }) => bone));
  const isReplaced = (key: Fields): boolean => {
    const [bone, place] = [key.integer('bone_id'), IK_ELEMENTS.get(elementOf(key))];
    if (place !== undefined) return !kept.some((family) => family.joints.at(place) === bone);
    return elementOf(key) === 'Rotation' && joints.has(bone);
  };
  // A key holds the easing that leads to it, and angles run counter-clockwise.
  const baked = tracks.flatMap(({ bone, keys }) =>
    keys.map(({ tick, values }, at) => keyOf(bone, tick, 0 - values[0], keys[at - 1]?.handles?.[0])),
  );
  const keys = own.filter((key) => !isReplaced(key)).concat(baked);
  keys.sort((first, second) => frameOf(first) - frameOf(second));

  // The last key sets the clip's length, so one must stay on that frame.
  const length = lastFrameOf(own);
  if (lastFrameOf(keys) < length) {
    const last = keys.at(-1) ?? keyOf(0, length, document.bones[0].number('rot'));
    keys.push(new Fields({ ...last.raw, frame: length }));
  }
  return keys;
}

/** Removes all IK families except `kept`, which are numbered afresh. */
function keepOnly(document: Document, families: Family[], kept: Family[]): void {
  const { root, bones, isTable } = document;
  for (const family of families) document.flattenJoints(family);
  const familyOf = new Map(kept.flatMap(({ joints }, id) => joints.map((joint) => [joint, id])));
  const roots = kept.map(({ joints }) => joints[0]);
  for (const [index, { raw }] of bones.entries()) {
    for (const key of Object.keys(raw)) {
      if (key === 'ik_family_id') raw[key] = raw[key] === -1 ? -1 : (familyOf.get(index) ?? -1);
      else if (
        /^(init_)?ik_(bone_ids|target_id|constraint|mode|mimic_target)(_str)?$/.test(key) &&
        !roots.includes(index)
      )
        delete raw[key];
    }
  }
  if (root.has('inverse_kinematics'))
    root.raw.inverse_kinematics = isTable ? kept.map(({ fields }, id) => ({ ...fields.raw, id })) : [];
  if (root.has('ik_root_ids')) root.raw.ik_root_ids = roots;
  // The Rust runtime solves no family at all in a rig that has this mark.
  root.raw.baked_ik = kept.length === 0;
}

function bake(document: Document, style: KeyStyle, { rest, clips, replaced }: SolvedArmature): void {
  const families = document.families();
  // The reader lists the solved families first, in this order.
  const kept = families.filter(({ solved }) => solved).filter((_, index) => !replaced.has(index));
  for (const [joint, { rotation }] of rest) {
    const bone = document.bones[joint];
    if (Math.abs(bone.number('rot') + rotation) > 10 ** -REST_DECIMALS)
      bone.raw.rot = bone.raw.init_rot = round(-rotation, REST_DECIMALS);
  }
  for (const [clip, animation] of document.root.objects('animations').entries()) {
    const keys = bakeAnimation(animation, clips[clip], style, kept, document);
    if (style.isLinked) linkKeys(keys);
    animation.raw.keyframes = keys.map(({ raw }) => raw);
  }
  keepOnly(document, families, kept);
}

export function skelFormWriter(source: Source): IkWriter {
  const open = (): Document => new Document(Fields.parse(source.bytes), source);
  const style = keyStyleOf(open());
  return {
    groups: [['rotation']],
    timing: 'frames',
    relativeKeys: false,
    curves: style.curves,
    write([solved]) {
      if (solved.replaced.size === 0) return source.bytes;
      const document = open();
      bake(document, style, solved);
      return writeJson(document.root.raw, source.bytes);
    },
  };
}
