import type { Attachment, MeshAttachment, Region } from '../../rig/attachments.js';
import type { Track } from '../../rig/clips.js';
import { HOLD, makeArmature, makeBone, makeSlot, singleArmatureRig } from '../../rig/defaults.js';
import { IDENTITY } from '../../rig/geometry.js';
import { cornersOf } from '../../rig/rects.js';
import type { Armature, Bone, Rig } from '../../rig/rig.js';
import { damaged, quote } from '../../support/errors.js';
import { type Fields, indexByName } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import type { Source } from '../format.js';
import { geometryOf, loadAtlas, picture, regionOf } from './art.js';
import { clipOf, TRANSFORM_ELEMENTS } from './clips.js';
import { restOf } from './document.js';
import { elementOf, stepped, tracksOf, tweened } from './keys.js';

const QUARTER_TURN = Math.PI / 2;
const DEFORM_ELEMENT = /^(Pivot|VertPosition)([XY])$/;

/**
 * A bone's attachment for one texture. Pivot and vertex keys need a mesh, so an image with such keys becomes a quad
 * mesh.
 */
function attachmentOf(bone: Fields, region: Region, deform: number | undefined): Attachment {
  const image = picture(region, bone.point('pivot'));
  const geometry = geometryOf(bone);
  if (geometry)
    return { ...geometry, region, deform: deform ?? -1, transform: { ...IDENTITY, x: image.rect.x, y: image.rect.y } };
  if (deform === undefined) return image;
  const quad = { vertices: cornersOf(image.rect), uvs: [0, 0, 1, 0, 1, 1, 0, 1], triangles: [0, 1, 2, 0, 2, 3] };
  return { kind: 'mesh', region, transform: IDENTITY, deform, ...quad };
}

function deformTrack(keys: Fields[], mesh: MeshAttachment): Track {
  const [, kind, axisName] = DEFORM_ELEMENT.exec(elementOf(keys[0])) ?? [];
  const axis = axisName === 'X' ? 0 : 1;
  const size = axis === 0 ? mesh.region.width : mesh.region.height;
  const vertex = keys[0].integer('vert_id');
  const exists = vertex >= 0 && 2 * vertex < mesh.vertices.length;
  const deformation = (value: number): { start: number; values: number[] } =>
    kind === 'Pivot'
      ? { start: 0, values: mesh.vertices.map((_, at) => (at % 2 === axis ? -value * size : 0)) }
      : { start: exists ? 2 * vertex + axis : 0, values: exists ? [axis === 0 ? value : -value] : [] };
  return { target: 'deform', index: mesh.deform, keys: tweened(keys, QUARTER_TURN, deformation) };
}

/** `entries` lists the textures that the bone shows, in the order of its slot's list. */
function readTrack(keys: Fields[], index: number, armature: Armature, entries: number[]): Track[] {
  const element = elementOf(keys[0]);
  const transform = TRANSFORM_ELEMENTS.get(element);
  if (transform) {
    const [channel, sign] = transform;
    const rest = armature.bones[index].rest[channel];
    const absolute = (value: number): number => (element.startsWith('Scale') ? rest * value : rest + sign * value);
    return [{ target: 'bones', index, channel, keys: tweened(keys, QUARTER_TURN, absolute) }];
  }
  if (element === 'Zindex')
    return [{ target: 'slots', index, channel: 'z', keys: stepped(keys, (key) => key.number('value')) }];
  if (element === 'Texture') {
    return [
      {
        target: 'slots',
        index,
        channel: 'attachment',
        keys: stepped(keys, (key) => entries.indexOf(key.integer('value'))),
      },
    ];
  }
  const art = DEFORM_ELEMENT.test(element) ? (armature.skins[0].slots.get(index) ?? []) : [];
  return art.flatMap((mesh) => (mesh?.kind === 'mesh' ? deformTrack(keys, mesh) : []));
}

function readBone(fields: Fields, indexOf: Map<number, number>): Bone {
  const [name] = fields.string('name').split('\0');
  const parentId = fields.integer('parent_id', -1);
  const parent = parentId < 0 ? -1 : indexOf.get(parentId);
  if (parent === undefined) throw damaged(`bone ${quote(name)} has the parent ${parentId}, which does not exist`);
  return { ...makeBone(name, parent, restOf(fields)), inherit: { kind: 'components' } };
}

/**
 * Reads version 0.1, in which bones are referenced by id, textures by index, and keys are relative to the rest pose.
 */
export function readFirstLayout(root: Fields, source: Source): Rig {
  const bones = root.objects('bones');
  const animations = root.objects('animations');
  enforce(source.limits, 'bones', 2 * bones.length);
  enforce(source.limits, 'keys', bones.length * animations.length);
  const indexOf = indexByName(bones.map((bone) => bone.integer('id')));
  const regions = root.objects('textures').map((texture) => regionOf(texture, 1));
  const images = regions.length > 0 ? [loadAtlas(source, 'textures.png')] : [];

  const textures = bones.map((bone) => new Set([bone.integer('tex_idx', -1)]));
  const deformedBones = new Set<number>();
  for (const key of animations.flatMap((animation) => animation.objects('keyframes'))) {
    const bone = indexOf.get(key.integer('bone_id')) ?? -1;
    if (elementOf(key) === 'Texture') textures[bone]?.add(key.integer('value'));
    if (DEFORM_ELEMENT.test(elementOf(key))) deformedBones.add(bone);
  }
  let deforms = 0;
  const listOf = (bone: number): (Attachment | null)[] =>
    [...textures[bone]].map((texture) =>
      regions[texture]
        ? attachmentOf(bones[bone], regions[texture], deformedBones.has(bone) ? deforms++ : undefined)
        : null,
    );

  const armature = makeArmature(source.name, { bones: bones.map((bone) => readBone(bone, indexOf)) });
  armature.slots = armature.bones.map(({ name }, bone) => ({
    ...makeSlot(name, bone, { z: bones[bone].number('zindex') }),
    helper: [...textures[bone]].every((texture) => texture < 0),
  }));
  armature.skins = [{ name: 'Default', slots: new Map(bones.map((_, bone) => [bone, listOf(bone)])) }];
  armature.clips = animations.map((animation) => {
    const keyed = tracksOf(animation.objects('keyframes'));
    // In a clip with any key, SkelForm 0.1 resets every z to 0. A bone's own z track comes later and overrides the
    // reset.
    const zResetTracks = (keyed.length > 0 ? bones : []).map((_, index): Track => {
      return { target: 'slots', index, channel: 'z', keys: [{ tick: 0, value: 0, curve: HOLD }] };
    });
    const tracks = keyed.flatMap((keys) => {
      const bone = indexOf.get(keys[0].integer('bone_id'));
      return bone === undefined ? [] : readTrack(keys, bone, armature, [...textures[bone]]);
    });
    return clipOf(animation, zResetTracks.concat(tracks));
  });
  return singleArmatureRig('SkelForm 0.1', armature, images);
}
