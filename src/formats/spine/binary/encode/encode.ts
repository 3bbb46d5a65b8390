import { quoteAll } from '../../../../support/errors.js';
import type { Fields } from '../../../../support/json.js';
import type { Source } from '../../../format.js';
import { openDocument, type SpineDocument } from '../../document.js';
import { findAtlases } from '../../find-atlas.js';
import { wantedRegions } from '../../region-names.js';
import { EDITOR_FPS } from '../../skeleton/read.js';
import { readSetup } from '../../skeleton/setup.js';
import { entriesOf, NameIndex } from '../../skeleton/values.js';
import { CONSTRAINT_TYPES } from '../layout.js';
import { writeAnimation } from './animation.js';
import { writeConstraints } from './constraints.js';
import { writeEvent } from './events.js';
import { headerOf } from './header.js';
import { writeBone, writeSlot } from './setup.js';
import { writeSkins } from './skins.js';
import { SkeletonWriter } from './writer.js';

const SECTIONS = ['skeleton', 'bones', 'slots', 'skins', 'events', 'animations'];

/** A game may keep data of its own in the JSON. */
function warnOfUnknownSections({ root, version }: SpineDocument, { warn }: Source): void {
  const known = [...SECTIONS, ...(version < 43 ? CONSTRAINT_TYPES : ['constraints'])];
  const unknown = Object.keys(root.raw).filter((key) => root.has(key) && !known.includes(key));
  if (unknown.length > 0) warn(`the binary lacks ${quoteAll(unknown)}, which this version of Spine does not define`);
}

/**
 * Encodes a skeleton in the binary layout of its version. `hasEditorData` adds what Spine calls nonessential data. The
 * skeleton must be one that the rig's reader takes.
 */
export function encodeDocument(document: SpineDocument, source: Source, hasEditorData: boolean): Uint8Array {
  const { root, version, versionName } = document;
  const writer = new SkeletonWriter(readSetup(root, version, source), hasEditorData);
  const { sink } = writer;
  const clips = entriesOf(root.object('animations'));
  const clipNames = new NameIndex('clip', Object.keys(root.object('animations').raw));
  warnOfUnknownSections(document, source);

  sink.list(root.objects('bones'), (bone, index) => writeBone(writer, bone, index));
  sink.list(root.objects('slots'), (slot, index) => writeSlot(writer, slot, index));
  writeConstraints(writer);
  writeSkins(writer);
  sink.list(entriesOf(root.object('events')), ([name, event]) => writeEvent(writer, name, event));
  sink.list(clips, ([name, clip]) => writeAnimation(writer, name, clip));
  for (const { type, fields, label } of writer.constraints) {
    if (type === 'slider') sink.varint(clipNames.find(fields.string('animation'), label));
  }
  return Buffer.concat([headerOf(writer, versionName), sink.written]);
}

/**
 * No runtime plays nonessential data, and a binary has all of it or none. rigbake needs two of its fields: a frame rate
 * other than the default, and the folder of loose images.
 */
function needsEditorData(root: Fields, source: Source): boolean {
  const skeleton = root.object('skeleton');
  const fps = skeleton.number('fps');
  if (fps > 0 && fps !== EDITOR_FPS) return true;
  const wanted = wantedRegions(root, source.limits);
  return wanted.length > 0 && skeleton.string('images') !== '' && findAtlases(source, wanted).length === 0;
}

/** Converts a skeleton to a binary of its own version. */
export async function encodeSpine(source: Source): Promise<Uint8Array> {
  const document = await openDocument(source);
  return encodeDocument(document, source, needsEditorData(document.root, source));
}
