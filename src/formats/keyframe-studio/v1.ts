import type { Channel, Clip, Curve, Key, ValueTrack } from '../../rig/clips.js';
import { HOLD, LINEAR, makeArmature, makeBone, makeSlot, singleArmatureRig } from '../../rig/defaults.js';
import { DEGREE } from '../../rig/geometry.js';
import { restValue } from '../../rig/rest.js';
import type { Armature, Bone, Rig, Skin, Slot } from '../../rig/rig.js';
import { damaged, quote } from '../../support/errors.js';
import { readImage } from '../../support/image.js';
import { indexByName } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import type { Source } from '../format.js';
import { atDeclaredSize } from '../page-size.js';
import { studioClip } from './clips.js';
import { BinaryRecord } from './records.js';

const RECORD_BYTES = { header: 96, node: 96, resource: 32, animation: 40, track: 32, key: 16 };
const EASINGS: Curve[] = [
  LINEAR,
  HOLD,
  { kind: 'cubic', y1: 0, y2: 0 },
  { kind: 'cubic', y1: 1, y2: 1 },
  { kind: 'cubicInOut' },
];

const float = (key: BinaryRecord): number => key.float(4);
const int = (key: BinaryRecord): number => key.int(4);

/** Indexed by the file's property number: the target, the channel, and how to read a key's value. */
const PROPERTIES = [
  ['bones', 'x', float],
  ['bones', 'y', float],
  ['bones', 'rotation', (key: BinaryRecord): number => key.float(4) * DEGREE],
  ['bones', 'scaleX', float],
  ['bones', 'scaleY', float],
  ['slots', 'red', float],
  ['slots', 'green', float],
  ['slots', 'blue', float],
  ['slots', 'opacity', (key: BinaryRecord): number => Number((key.uint(4) & 0xff) !== 0)],
  ['slots', 'sourceX', int],
  ['slots', 'sourceY', int],
  ['slots', 'sourceWidth', int],
  ['slots', 'sourceHeight', int],
  ['slots', 'z', int],
] as const;

function readBone(node: BinaryRecord, indexOf: Map<number, number>): Bone {
  const parent = node.uint(4) === 0 ? -1 : indexOf.get(node.uint(4));
  if (parent === undefined)
    throw damaged(`node ${quote(node.text(16))} has the parent ${node.uint(4)}, which does not exist`);
  const [x, y, rotation, scaleX, scaleY] = [24, 28, 32, 36, 40].map((at) => node.float(at));
  return makeBone(node.text(16), parent, { x, y, rotation: rotation * DEGREE, scaleX, scaleY });
}

function readSlot(node: BinaryRecord, bone: number): Slot {
  const [red, green, blue] = [48, 52, 56].map((at) => node.float(at));
  const [sourceX, sourceY, sourceWidth, sourceHeight] = [68, 72, 76, 80].map((at) => node.float(at));
  const shown = { opacity: Number(node.uint(64) !== 0), z: node.int(92) };
  return makeSlot(node.text(16), bone, { red, green, blue, sourceX, sourceY, sourceWidth, sourceHeight, ...shown });
}

/** `closingTick` is the frame on which a looping clip is back at its start. */
function readTrack(track: BinaryRecord, index: number, armature: Armature, closingTick: number): ValueTrack[] {
  const property = PROPERTIES[track.uint(8)];
  if (!property) throw damaged(`a track animates the unknown property ${track.uint(8)}`);
  const [target, name, read] = property;
  const channel = { target, index, channel: name } as Channel;
  const curveOf = (easing: number): Curve => {
    if (!EASINGS[easing]) throw damaged(`a key has the unknown easing ${easing}`);
    return name === 'opacity' || name === 'z' ? HOLD : EASINGS[easing];
  };
  const keys: Key<number>[] = track
    .list(16, track.uint(12), RECORD_BYTES.key, 'keys')
    .map((key) => ({ tick: key.uint(0), value: read(key), curve: curveOf(key.uint(12)) }))
    .sort((first, second) => first.tick - second.tick);
  if (keys.length === 0) return [];
  if (keys[0].tick > 0) keys.unshift({ tick: 0, value: restValue(armature, channel), curve: curveOf(0) });
  const last = keys[keys.length - 1];
  if (last.tick < closingTick && last.curve !== HOLD) keys.push({ ...keys[0], tick: closingTick });
  return [{ ...channel, keys, round: name.startsWith('source') ? 'nearest' : undefined }];
}

function readClips(header: BinaryRecord, armature: Armature, indexOf: Map<number, number>, source: Source): Clip[] {
  let values = 0;
  return header.list(64, header.uint(24), RECORD_BYTES.animation, 'animations').map((animation) => {
    const timing = { loops: animation.uint(4) !== 0, fps: animation.uint(8), frames: animation.uint(12) };
    const tracks = animation.list(32, animation.uint(16), RECORD_BYTES.track, 'tracks').flatMap((track) => {
      // Many tracks may point at the same keys, so the file's length does not limit the key count.
      values += 1 + track.uint(12);
      enforce(source.limits, 'keys', values);
      const node = indexOf.get(track.uint(4));
      return node === undefined ? [] : readTrack(track, node, armature, timing.loops ? timing.frames - 1 : 0);
    });
    return studioClip(animation.text(24), timing, tracks);
  });
}

export function readVersion1(source: Source): Rig {
  const header = new BinaryRecord(source.bytes, 0, RECORD_BYTES.header);
  enforce(source.limits, 'bones', 2 * header.uint(16));
  // The first node is a hidden root.
  const nodes = header.list(48, header.uint(16), RECORD_BYTES.node, 'nodes').slice(1);
  const resources = header.list(56, header.uint(20), RECORD_BYTES.resource, 'resources');
  header.list(72, header.uint(28), RECORD_BYTES.track, 'tracks');
  enforce(
    source.limits,
    'fileBytes',
    resources.reduce((sum, resource) => sum + resource.uint(4), 0),
  );
  const images = resources.map((resource) => {
    const name = `${source.folder.label(source.path)} (image ${quote(resource.text(8))})`;
    const image = readImage(resource.bytes(24, resource.uint(4), 'an image'), name, source.limits);
    return atDeclaredSize(image, { width: resource.uint(16), height: resource.uint(20) }, source);
  });

  const indexOf = indexByName(nodes.map((node) => node.uint(0)));
  const imageOf = indexByName(resources.map((resource) => resource.uint(0)));
  const skin: Skin = { name: 'default', slots: new Map() };
  for (const [slot, node] of nodes.entries()) {
    if (node.uint(44) === 0) continue;
    const image = imageOf.get(node.uint(44));
    if (image === undefined)
      source.warn(`the image of node ${quote(node.text(16))} is missing; nothing is drawn there`);
    else skin.slots.set(slot, [{ kind: 'sprite', image, pivotX: node.float(84), pivotY: node.float(88) }]);
  }
  const armature = makeArmature(source.name, {
    bones: nodes.map((node) => readBone(node, indexOf)),
    slots: nodes.map(readSlot),
    skins: [skin],
  });
  armature.clips = readClips(header, armature, indexOf, source);
  return singleArmatureRig('Keyframe Studio 1', armature, images);
}
