import { type Transform, TURN } from '../../rig/geometry.js';
import type { ChannelGroup, SolvedArmature, SolvedTrack } from '../../rig/solved-ik.js';
import { RigbakeError } from '../../support/errors.js';
import { Fields, type JsonObject, writeJson } from '../../support/json.js';
import type { IkWriter, Source } from '../format.js';
import { binaryToJson } from './binary-to-json.js';
import { openDocument } from './document.js';
import { placeKeys } from './keys.js';
import { TYPE } from './timeline-types.js';
import { namedParts, transformOf } from './values.js';
import { keyList, LIST_OF_CHANNEL, setupTransform } from './write-keys.js';

const SPLIT_GROUPS: ChannelGroup[] = [
  ['x', 'y'],
  ['rotation', 'skew'],
  ['scaleX', 'scaleY'],
];
const COMBINED_GROUPS: ChannelGroup[] = [SPLIT_GROUPS.flat()];
const TYPE_OF_LIST: Record<string, number> = {
  translateFrame: TYPE.translate,
  rotateFrame: TYPE.rotate,
  scaleFrame: TYPE.scale,
};
const MOTION_KEYS = new Set([
  'duration',
  'tweenEasing',
  'curve',
  'tweenRotate',
  'clockwise',
  'transform',
  'x',
  'y',
  'rotate',
  'skew',
]);

/** The keys' properties other than motion, such as events, by frame. */
function extrasOf(keys: Fields[], length: number): Map<number, JsonObject> {
  const entries = placeKeys(keys, length).map(({ tick, value }): [number, [string, unknown][]] => [
    tick,
    Object.entries(value.raw).filter(
      ([key, item]) => !MOTION_KEYS.has(key) && item !== '' && item !== null && item !== undefined,
    ),
  ]);
  return new Map(
    entries.filter(([, extras]) => extras.length > 0).map(([tick, extras]) => [tick, Object.fromEntries(extras)]),
  );
}

function dropTimelines(clip: Fields, isDropped: (timeline: Fields) => boolean): void {
  if (clip.has('timeline'))
    clip.raw.timeline = clip
      .objects('timeline')
      .filter((timeline) => !isDropped(timeline))
      .map(({ raw }) => raw);
}

function replaceTrack(clip: Fields, bone: Fields, track: SolvedTrack): void {
  const name = bone.string('name');
  const length = clip.number('duration');
  const list = (track.group.length === 2 && LIST_OF_CHANNEL[track.group[0]]) || 'frame';
  const replaced = list === 'frame' ? ['frame', ...Object.keys(TYPE_OF_LIST)] : [list];
  const entries = clip.objects('bone').filter((entry) => entry.string('name') === name);
  const extras = new Map(entries.flatMap((entry) => [...extrasOf(entry.objects(list), length)]));
  for (const { raw } of entries) for (const key of replaced) delete raw[key];
  dropTimelines(
    clip,
    (timeline) =>
      timeline.string('name') === name && replaced.some((key) => TYPE_OF_LIST[key] === timeline.integer('type')),
  );

  // Baked keys run on the clip's own time, so they cannot share an entry whose other lists are stretched or shifted.
  const hasNoKeyLists = (entry: Fields): boolean =>
    !['frame', ...Object.keys(TYPE_OF_LIST)].some((key) => entry.has(key));
  const host = entries.find(
    (entry) => hasNoKeyLists(entry) || (entry.number('scale', 1) === 1 && entry.number('offset') === 0),
  )?.raw ?? { name };
  if (!clip.array('bone').includes(host)) clip.raw.bone = [...clip.array('bone'), host];
  if (Number(host.scale ?? 1) !== 1 || Number(host.offset ?? 0) !== 0)
    Object.assign(host, { scale: undefined, offset: undefined });
  host[list] = keyList(list, track, transformOf(bone), length, extras);
}

/** The setup angle is wrapped when it is read, so the keys are shifted by the same number of whole turns. */
function alignTurns(track: SolvedTrack, solvedRest: Transform, bone: Fields): SolvedTrack {
  const written = transformOf(bone);
  const wholeTurns = (channel: 'rotation' | 'skew'): number =>
    TURN * Math.round((written[channel] - solvedRest[channel]) / TURN);
  const keys = track.keys.map(({ tick, value }) => ({
    tick,
    value: { ...value, rotation: value.rotation + wholeTurns('rotation'), skew: value.skew + wholeTurns('skew') },
  }));
  return { ...track, keys };
}

function bakeArmature(armature: Fields, { rest, clips }: SolvedArmature): void {
  if (rest.size === 0) return;
  const bones = namedParts(armature, 'bone');
  for (const [joint, transform] of rest)
    bones[joint].raw.transform = { ...bones[joint].object('transform').raw, ...setupTransform(transform) };
  for (const [index, clip] of namedParts(armature, 'animation').entries()) {
    for (const track of clips[index]) {
      const bone = bones[track.bone];
      replaceTrack(clip, bone, alignTurns(track, rest.get(track.bone) ?? transformOf(bone), bone));
    }
  }
  for (const clip of armature.objects('animation')) {
    delete clip.raw.ik;
    dropTimelines(clip, (timeline) => timeline.integer('type') === TYPE.ik);
  }
  delete armature.raw.ik;
}

export async function dragonBonesWriter(source: Source): Promise<IkWriter> {
  const { root, form, major } = await openDocument(source);
  if (major < 4) {
    throw new RigbakeError(
      `it has IK, which DragonBones ${root.string('version')} does not know, so no keys can be written for it`,
      'Open it in a later DragonBones editor, and export it as 5.5.',
    );
  }
  const isBinary = form === 'binary';
  const entries = root
    .objects('armature')
    .flatMap((armature) => armature.objects('animation'))
    .flatMap((clip) => clip.objects('bone'));
  const hasSplitLists = isBinary || !(Number.parseFloat(root.string('version')) < 5.5);
  const original = isBinary ? binaryToJson(root) : source.bytes;
  return {
    groups: hasSplitLists && !entries.some((entry) => entry.has('frame')) ? SPLIT_GROUPS : COMBINED_GROUPS,
    keysEnd: true,
    write(solved) {
      const copy = Fields.parse(original);
      for (const [index, armature] of namedParts(copy, 'armature').entries()) bakeArmature(armature, solved[index]);
      return writeJson(copy.raw, original);
    },
  };
}
