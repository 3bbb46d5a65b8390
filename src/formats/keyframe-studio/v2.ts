import type { Image, ImageAttachment, Region } from '../../rig/attachments.js';
import type { Channel, Clip, Key, ValueTrack } from '../../rig/clips.js';
import { HOLD, LINEAR, makeArmature, makeBone, makeSlot, singleArmatureRig } from '../../rig/defaults.js';
import { IDENTITY, type Size } from '../../rig/geometry.js';
import type { Bone, Rig, Skin, Slot } from '../../rig/rig.js';
import { quote } from '../../support/errors.js';
import { readImage } from '../../support/image.js';
import { Fields, indexByName } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import type { Source } from '../format.js';
import { atDeclaredSize, warnOfResizedPage } from '../page-size.js';
import { studioClip } from './clips.js';

const TINT = [
  ['r', 'red'],
  ['g', 'green'],
  ['b', 'blue'],
  ['a', 'alpha'],
] as const;

type Property = [Channel['target'], Channel['channel'], (key: Fields) => number];

const data = (key: Fields): number => key.number('data');

/** By track name. The file's angles run counter-clockwise. */
const PROPERTIES = new Map<string, Property[]>([
  ['position.x', [['bones', 'x', data]]],
  ['position.y', [['bones', 'y', data]]],
  ['rotation', [['bones', 'rotation', (key) => -data(key)]]],
  ['scale.x', [['bones', 'scaleX', data]]],
  ['scale.y', [['bones', 'scaleY', data]]],
  ['sort', [['slots', 'z', data]]],
  ['visible', [['slots', 'opacity', (key) => Number(key.boolean('data'))]]],
  [
    'tint',
    TINT.map(([letter, channel]): Property => ['slots', channel, (key) => key.object('data').number(letter, 1)]),
  ],
]);

interface AtlasFrame {
  atlas: Fields;
  frame: Fields;
}

/** Lists the nodes depth first, each with its parent's index in the list. */
function flatten(root: Fields, source: Source): { node: Fields; parent: number }[] {
  const nodes: { node: Fields; parent: number }[] = [];
  const stack = root
    .objects('hierarchy')
    .reverse()
    .map((node) => ({ node, parent: -1 }));
  for (let next = stack.pop(); next; next = stack.pop()) {
    enforce(source.limits, 'bones', 2 * nodes.push(next));
    for (const node of next.node.objects('children').reverse()) stack.push({ node, parent: nodes.length - 1 });
  }
  return nodes;
}

function readBone(node: Fields, parent: number): Bone {
  const scale = node.point('scale', 1);
  return makeBone(node.string('name'), parent, {
    ...node.point('position'),
    rotation: -node.number('rotation'),
    scaleX: scale.x,
    scaleY: scale.y,
  });
}

function readSlot(node: Fields, bone: number): Slot {
  const slot = makeSlot(node.string('name'), bone, {
    z: node.integer('sort'),
    opacity: Number(node.boolean('visible', true)),
  });
  for (const [letter, channel] of TINT) slot.rest[channel] = node.object('tint').number(letter, 1);
  return slot;
}

/** The editor stores the width as the height too. When the two are equal, the image's aspect ratio gives the height. */
function declaredSize(asset: Fields, image: Size): Size {
  const size = asset.object('size');
  const width = size.number('w') || image.width;
  const isHeightCopied = size.number('h') === size.number('w');
  return { width, height: isHeightCopied ? (image.height * width) / image.width : size.number('h') || image.height };
}

function frameRegion({ atlas, frame }: AtlasFrame, image: number, page: Image, source: Source): Region {
  const declared = declaredSize(atlas, page);
  const [scaleX, scaleY] = [page.width / declared.width, page.height / declared.height];
  if (scaleX !== 1 || scaleY !== 1) warnOfResizedPage(page, declared, source);
  const [start, end] = [frame.point('p0'), frame.point('p2')];
  const rotated = frame.boolean('rotated');
  const [width, height] = rotated ? [end.y - start.y, end.x - start.x] : [end.x - start.x, end.y - start.y];
  return { image, x: start.x * scaleX, y: start.y * scaleY, width: width * scaleX, height: height * scaleY, rotated };
}

function readSprite(
  node: Fields,
  image: number,
  page: Image,
  frame: AtlasFrame | undefined,
  source: Source,
): ImageAttachment {
  const start = node.point('frameMin');
  const end = node.has('frameMax') ? node.point('frameMax') : { x: page.width, y: page.height };
  const plain = { image, ...start, width: end.x - start.x, height: end.y - start.y, rotated: false };
  const region = frame ? frameRegion(frame, image, page, source) : plain;
  const size = node.object('size');
  const [width, height] = (region.rotated ? ['h', 'w'] : ['w', 'h']).map((key) => size.number(key));
  const pivot = node.point('pivot');
  const rect = { x: -pivot.x * width, y: -pivot.y * height, width, height };
  return { kind: 'image', transform: IDENTITY, region: { ...region, beyond: 'clamp' }, rect };
}

/** In a looping clip of `period` frames, the last key interpolates to the first across the clip's end. */
function readTracks(track: Fields, index: number, period: number | undefined): ValueTrack[] {
  const byFrame = new Map(track.objects('frames').map((key) => [key.number('index'), key]));
  const frames = [...byFrame].filter(([frame]) => frame >= 0).sort(([first], [second]) => first - second);
  if (frames.length === 0) return [];
  return (PROPERTIES.get(track.string('name')) ?? []).map(([target, channel, read]) => {
    const keys: Key<number>[] = frames.map(([tick, key]) => ({
      tick,
      value: read(key),
      curve: channel === 'opacity' ? HOLD : LINEAR,
    }));
    const [first, last] = [keys[0], keys[keys.length - 1]];
    if (period !== undefined && period - last.tick + first.tick > 0) {
      keys.unshift({ ...last, tick: last.tick - period });
      keys.push({ ...first, tick: first.tick + period });
    }
    return { ...({ target, index, channel } as Channel), keys, round: channel === 'z' ? 'truncate' : undefined };
  });
}

function readClip(animation: Fields, indexOf: Map<string, number>): Clip {
  const timing = {
    fps: animation.number('frameRate'),
    frames: animation.number('frameCount'),
    loops: animation.boolean('looping'),
  };
  const tracks = animation.objects('tracks').flatMap((track) => {
    const node = indexOf.get(track.string('target'));
    return node === undefined ? [] : readTracks(track, node, timing.loops ? timing.frames : undefined);
  });
  return studioClip(animation.string('name'), timing, tracks);
}

export function readVersion2(source: Source): Rig {
  const root = Fields.parse(source.bytes);
  const nodes = flatten(root, source);
  const assets = root.objects('images');
  const images = assets.map((asset) => {
    const name = `${source.folder.label(source.path)} (image ${quote(asset.string('name'))})`;
    const bytes = Buffer.from(asset.string('data').replace(/^data:[^,]*,/, ''), 'base64');
    const image = readImage(bytes, name, source.limits);
    return atDeclaredSize(image, declaredSize(asset, image), source);
  });
  const imageOf = indexByName(assets.map((asset) => asset.string('guid')));
  const frames = new Map(
    root
      .objects('atlases')
      .flatMap((atlas) =>
        atlas.objects('frames').map((frame): [string, AtlasFrame] => [frame.string('guid'), { atlas, frame }]),
      ),
  );

  const skin: Skin = { name: 'default', slots: new Map() };
  for (const [slot, { node }] of nodes.entries()) {
    if (node.string('image') === '') continue;
    const image = imageOf.get(node.string('image'));
    if (image === undefined)
      source.warn(`the image of node ${quote(node.string('name'))} is missing; nothing is drawn there`);
    else skin.slots.set(slot, [readSprite(node, image, images[image], frames.get(node.string('frame')), source)]);
  }
  const indexOf = indexByName(nodes.map(({ node }) => node.string('guid')));
  const armature = makeArmature(source.name, {
    bones: nodes.map(({ node, parent }) => readBone(node, parent)),
    slots: nodes.map(({ node }, bone) => readSlot(node, bone)),
    skins: [skin],
    clips: root.objects('animations').map((animation) => readClip(animation, indexOf)),
  });
  return singleArmatureRig('Keyframe Studio 2', armature, images);
}
