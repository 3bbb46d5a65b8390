import { isIk } from '../../rig/constraints.js';
import type { ChannelGroup, SolvedArmature, SolvedTrack } from '../../rig/solved-ik.js';
import { RigbakeError } from '../../support/errors.js';
import { getOrCreate } from '../../support/get-or-create.js';
import { Fields, type JsonObject, writeJson } from '../../support/json.js';
import { groupBy } from '../../support/lists.js';
import type { IkWriter, Source } from '../format.js';
import { binaryToJson } from './binary-to-json.js';
import { openDocument } from './document.js';
import { placeKeys } from './keys.js';
import { TYPE } from './timeline-types.js';
import { namedParts, removeFrom } from './values.js';
import { CURVES, keyList, LIST_OF_CHANNEL, setupTransform } from './write-keys.js';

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
const KEY_LISTS = ['frame', ...Object.keys(TYPE_OF_LIST)];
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

/** A clip's entries for bones, by the bone's name. */
function boneEntriesOf(clip: Fields): Map<string, Fields[]> {
  return new Map(
    groupBy(clip.objects('bone'), (entry) => entry.string('name')).map((own) => [own[0].string('name'), own]),
  );
}

function listOf({ group }: SolvedTrack): string {
  return (group.length === 2 && LIST_OF_CHANNEL[group[0]]) || 'frame';
}

function replacedLists(track: SolvedTrack): string[] {
  return listOf(track) === 'frame' ? KEY_LISTS : [listOf(track)];
}

function hasNoKeyLists(entry: Fields): boolean {
  return !KEY_LISTS.some((key) => entry.has(key));
}

/** `entries` are the bone's entries in the clip. One is added if none can take the keys. */
function replaceKeys(entries: Fields[], name: string, track: SolvedTrack, length: number): void {
  const list = listOf(track);
  const extras = new Map(entries.flatMap((entry) => [...extrasOf(entry.objects(list), length)]));
  for (const { raw } of entries) for (const key of replacedLists(track)) delete raw[key];
  if (track.keys.length === 0) return;
  // Baked keys run on the clip's own time, so they cannot share an entry whose other lists are stretched or shifted.
  const isOnClipTime = (entry: Fields): boolean => entry.number('scale', 1) === 1 && entry.number('offset') === 0;
  const host = entries.find((entry) => hasNoKeyLists(entry) || isOnClipTime(entry)) ?? new Fields({ name });
  if (!entries.includes(host)) entries.push(host);
  if (!isOnClipTime(host)) Object.assign(host.raw, { scale: undefined, offset: undefined });
  host.raw[list] = keyList(list, track, length, extras);
}

function bakeClip(clip: Fields, tracks: SolvedTrack[], bones: Fields[]): void {
  if (tracks.length === 0) return;
  const entries = boneEntriesOf(clip);
  const replacedTimelines = new Set<string>();
  for (const track of tracks) {
    const name = bones[track.bone].string('name');
    const own = getOrCreate(entries, name, () => []);
    replaceKeys(own, name, track, clip.number('duration'));
    for (const list of replacedLists(track)) replacedTimelines.add(`${TYPE_OF_LIST[list]} ${name}`);
  }
  removeFrom(clip, 'timeline', (timeline) =>
    replacedTimelines.has(`${timeline.integer('type')} ${timeline.string('name')}`),
  );
  clip.raw.bone = [...entries.values()].flat().flatMap((entry) => (hasNoKeyLists(entry) ? [] : [entry.raw]));
}

/** Removes the entries under `key` whose names are among `names`, and the list itself if that empties it. */
function removeNamed(owner: Fields, key: string, names: Set<string>): void {
  const left = owner.objects(key).filter((entry) => !names.has(entry.string('name')));
  owner.raw[key] = left.length > 0 ? left.map(({ raw }) => raw) : undefined;
}

function bakeArmature(armature: Fields, { rest, clips, replaced }: SolvedArmature): void {
  if (replaced.size === 0) return;
  const bones = namedParts(armature, 'bone');
  for (const [joint, transform] of rest)
    bones[joint].raw.transform = { ...bones[joint].object('transform').raw, ...setupTransform(transform) };
  for (const [index, clip] of namedParts(armature, 'animation').entries()) bakeClip(clip, clips[index], bones);

  const [ik, paths] = [true, false].map(
    (wantsIk) => new Set([...replaced.values()].flatMap((own) => (isIk(own) === wantsIk ? own.name : []))),
  );
  for (const clip of armature.objects('animation')) {
    removeNamed(clip, 'ik', ik);
    removeFrom(clip, 'timeline', (timeline) => timeline.integer('type') === TYPE.ik && ik.has(timeline.string('name')));
  }
  removeNamed(armature, 'ik', ik);
  removeNamed(armature, 'path', paths);
}

/** For each bone of a clip, by index: the frames of its keys that carry more than motion. */
function framesWithExtras(clip: Fields, bones: Fields[]): number[][] {
  const entries = boneEntriesOf(clip);
  const framesOf = (entry: Fields): number[] =>
    KEY_LISTS.flatMap((list) => [...extrasOf(entry.objects(list), clip.number('duration')).keys()]);
  return bones.map((bone) => entries.get(bone.string('name'))?.flatMap(framesOf) ?? []);
}

export async function dragonBonesWriter(source: Source): Promise<IkWriter> {
  const { root, form, major } = await openDocument(source);
  const isBinary = form === 'binary';
  const entries = root
    .objects('armature')
    .flatMap((armature) => armature.objects('animation'))
    .flatMap((clip) => clip.objects('bone'));
  const hasSplitLists = isBinary || !(Number.parseFloat(root.string('version')) < 5.5);
  const original = isBinary ? binaryToJson(root) : source.bytes;
  const armatures = namedParts(root, 'armature');
  const extras = new Map<string, number[][]>();
  // A binary's bone keys carry nothing but motion.
  const extrasIn = (armature: number, clip: number): number[][] =>
    isBinary
      ? []
      : framesWithExtras(namedParts(armatures[armature], 'animation')[clip], namedParts(armatures[armature], 'bone'));
  return {
    groups: hasSplitLists && !entries.some((entry) => entry.has('frame')) ? SPLIT_GROUPS : COMBINED_GROUPS,
    timing: 'tweened-frames',
    relativeKeys: true,
    curves: CURVES,
    requiredFrames: (armature, clip, bone) =>
      getOrCreate(extras, `${armature} ${clip}`, () => extrasIn(armature, clip))[bone] ?? [],
    write(solved) {
      if (solved.every(({ replaced }) => replaced.size === 0)) return original;
      if (major < 4) {
        throw new RigbakeError(
          `it has IK, which DragonBones ${root.string('version')} does not know, so no keys can be written for it`,
          'Open it in a later DragonBones editor, and export it as 5.5.',
        );
      }
      const copy = Fields.parse(original);
      for (const [index, armature] of namedParts(copy, 'armature').entries()) bakeArmature(armature, solved[index]);
      return writeJson(copy.raw, original);
    },
  };
}
