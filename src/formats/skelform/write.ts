import { round } from '../../rig/geometry.js';
import type { SolvedArmature, SolvedTrack } from '../../rig/solved-ik.js';
import { Fields, isObject, type JsonObject, writeJson } from '../../support/json.js';
import type { IkWriter, Source } from '../format.js';
import { Document } from './document.js';
import { linkKeys } from './key-links.js';
import { elementOf, frameOf, lastFrameOf } from './keys.js';

const IK_ELEMENTS = new Set(['IkConstraint', 'IkMode', 'MimicTarget']);
/** What versions 0.2 and 0.3 call the Rotation element. */
const ROTATION_NUMBER = 2;
const DIGITS = 7;

/** The element and linear easing of a rotation key, as this file's editor writes them. */
function rotationKeyTemplate(document: Document): JsonObject {
  if (document.version < 400) return { element: ROTATION_NUMBER, element_str: 'Rotation', transition: 'Linear' };
  const keys = document.root.objects('animations').flatMap((animation) => animation.objects('keyframes'));
  const hasScalars = keys.some((key) => key.has('start_handle') && !isObject(key.raw.start_handle));
  const handle = (fraction: number): unknown => (hasScalars ? fraction : { x: fraction, y: fraction });
  return { element: 'Rotation', start_handle: handle(1 / 3), end_handle: handle(2 / 3), handle_preset: 'Linear' };
}

function bakeAnimation(animation: Fields, tracks: SolvedTrack[], template: JsonObject, isLinked: boolean): void {
  const own = animation.objects('keyframes');
  const length = lastFrameOf(own);
  const joints = new Set(tracks.map(({ bone }) => bone));
  const isReplaced = (key: Fields): boolean =>
    IK_ELEMENTS.has(elementOf(key)) || (elementOf(key) === 'Rotation' && joints.has(key.integer('bone_id')));
  const keyOf = (bone: number, frame: number, rotation: number): Fields =>
    new Fields({ frame, bone_id: bone, ...template, value: round(-rotation, DIGITS) });
  const baked = tracks.flatMap(({ bone, keys }) => keys.map(({ tick, value }) => keyOf(bone, tick, value.rotation)));

  const keys = own.filter((key) => !isReplaced(key)).concat(baked);
  // The last key sets the clip's length, so one must stay on that frame.
  if (lastFrameOf(keys) < length)
    keys.push(new Fields({ ...(baked.at(-1) ?? own[own.length - 1]).raw, frame: length }));
  keys.sort((first, second) => frameOf(first) - frameOf(second));
  if (isLinked) linkKeys(keys);
  animation.raw.keyframes = keys.map(({ raw }) => raw);
}

function removeFamilies(document: Document): void {
  const { root, bones } = document;
  for (const joint of document.version >= 301 ? document.families().flatMap(({ joints }) => joints.slice(1)) : []) {
    // The editor zeroes the y of an IK chain's later joints on loading, but only while the family exists, so bake that
    // in.
    for (const key of ['pos', 'init_pos']) bones[joint].object(key).raw.y = 0;
  }
  for (const { raw } of bones) {
    for (const key of Object.keys(raw)) {
      if (key === 'ik_family_id') raw[key] = -1;
      else if (/^(init_)?ik_(bone_ids|target_id|constraint|mode|mimic_target)(_str)?$/.test(key)) delete raw[key];
    }
  }
  for (const key of ['inverse_kinematics', 'ik_root_ids']) if (root.has(key)) root.raw[key] = [];
  root.raw.baked_ik = true;
}

function bake(document: Document, { rest, clips }: SolvedArmature): void {
  const template = rotationKeyTemplate(document);
  const animations = document.root.objects('animations');
  const isLinked =
    document.version >= 500 ||
    animations.some((animation) => animation.objects('keyframes').some((key) => key.has('next_kf')));
  for (const [clip, animation] of animations.entries()) bakeAnimation(animation, clips[clip], template, isLinked);
  for (const [joint, { rotation }] of rest) {
    const bone = document.bones[joint];
    if (Math.abs(bone.number('rot') + rotation) > 10 ** -DIGITS)
      bone.raw.rot = bone.raw.init_rot = round(-rotation, DIGITS);
  }
  removeFamilies(document);
}

export function skelFormWriter(source: Source): IkWriter {
  return {
    groups: [['rotation']],
    keysEnd: false,
    write([solved]) {
      const document = new Document(Fields.parse(source.bytes), source);
      bake(document, solved);
      return writeJson(document.root.raw, source.bytes);
    },
  };
}
