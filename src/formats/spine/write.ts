import type { SolvedArmature } from '../../rig/solved-ik.js';
import { Fields, isObject, type JsonObject, writeJson } from '../../support/json.js';
import type { IkWriter, Source } from '../format.js';
import { openDocument } from './document.js';
import { lastKeyTime, restoreDuration } from './duration.js';
import { CONSTRAINT_TYPES, type ConstraintFields, ConstraintList } from './skeleton/constraint-list.js';
import { readSetup } from './skeleton/setup.js';
import { entriesOf } from './skeleton/values.js';
import type { Version } from './version.js';
import { CHANNEL_GROUPS, curveLayout, shortFloat, writeSetup, writeTrack } from './write-keys.js';

/** The object under `key`. It is created if it is missing. */
function childOf(parent: JsonObject, key: string): JsonObject {
  const child = Object.hasOwn(parent, key) && isObject(parent[key]) ? parent[key] : {};
  // A plain assignment would fail for a bone called __proto__.
  Object.defineProperty(parent, key, { value: child, enumerable: true, writable: true, configurable: true });
  return child;
}

function setList(owner: JsonObject, key: string, items: unknown[]): void {
  if (items.length > 0) owner[key] = items;
  else delete owner[key];
}

/** Removes all constraints except `kept`, together with their timelines and their entries in skins. */
function keepOnly(root: Fields, kept: ConstraintFields[], version: Version): void {
  const raw = (constraints: ConstraintFields[]): JsonObject[] => constraints.map(({ fields }) => fields.raw);
  if (version >= 43) setList(root.raw, 'constraints', raw(kept));
  // Spine 4.2 and earlier skip a constraint whose `order` is not below the number of constraints, so renumber them.
  else for (const [order, constraint] of raw(kept).entries()) constraint.order = order;

  for (const type of CONSTRAINT_TYPES) {
    const ofType = kept.filter((constraint) => constraint.type === type);
    const names = new Set(ofType.map(({ fields }) => fields.string('name')));
    if (version < 43) setList(root.raw, type, raw(ofType));
    for (const skin of Array.isArray(root.raw.skins) ? root.objects('skins') : []) {
      const members = skin.array(type).filter((name) => names.has(String(name)));
      setList(skin.raw, type, members);
    }
    // The empty name stands for all physics constraints.
    if (type === 'physics') names.add('');
    for (const [, clip] of entriesOf(root.object('animations'))) {
      const group = clip.firstPresentKey(type, `${type}s`);
      const timelines = Object.entries(clip.object(group).raw).filter(([name]) => names.has(name));
      clip.raw[group] = timelines.length > 0 ? Object.fromEntries(timelines) : undefined;
    }
  }
}

function bake(root: Fields, { rest, clips, replaced }: SolvedArmature, version: Version, source: Source): void {
  const bones = root.objects('bones');
  const animations = entriesOf(root.object('animations')).map(([, clip]) => ({
    clip,
    duration: lastKeyTime(clip.raw),
  }));
  const { running } = new ConstraintList(readSetup(root, version, source));
  keepOnly(
    root,
    running.filter((_, index) => !replaced.has(index)),
    version,
  );

  for (const [bone, values] of rest) writeSetup(bones[bone], values);
  for (const [index, { clip, duration }] of animations.entries()) {
    for (const track of clips[index]) {
      const [byBone, name] = [childOf(clip.raw, 'bones'), bones[track.bone].string('name')];
      const timelines = childOf(byBone, name);
      writeTrack(timelines, track, version, duration);
      if (Object.keys(timelines).length === 0) delete byBone[name];
    }
    restoreDuration(clip, bones[0].string('name'), duration);
  }
}

export async function spineWriter(source: Source, asBinary: boolean): Promise<IkWriter> {
  const { root, version, versionName, isBinary } = await openDocument(source);
  const shorten = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? shortFloat(value) : value;
  const original = isBinary ? Buffer.from(JSON.stringify(root.raw, shorten)) : source.bytes;
  return {
    groups: CHANNEL_GROUPS,
    timing: 'seconds',
    relativeKeys: true,
    curves: curveLayout(version, asBinary),
    rotatesByShortestArc: version < 40,
    write([solved]) {
      if (solved.replaced.size === 0) return original;
      const copy = Fields.parse(original);
      // Write the version down: one that was guessed from the keys might be guessed differently after baking.
      childOf(copy.raw, 'skeleton').spine = versionName;
      bake(copy, solved, version, source);
      return writeJson(copy.raw, original);
    },
  };
}
