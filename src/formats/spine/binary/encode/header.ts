import type { Fields } from '../../../../support/json.js';
import { EDITOR_FPS } from '../../skeleton/read.js';
import { binaryVersion } from '../../version.js';
import { ByteSink } from './sink.js';
import { dottedVersion, leniently, type SkeletonWriter } from './writer.js';

const HASH_BYTES = 8;

/** The hash and the version, by which a binary is recognised. From Spine 4.0 the JSON's hash is base64. */
function signature({ version }: SkeletonWriter, hash: string, versionName: string): Uint8Array {
  const sink = new ByteSink();
  if (version < 40) sink.string(hash);
  else sink.bytes(Buffer.concat([Buffer.from(hash, 'base64')], HASH_BYTES));
  sink.string(versionName);
  return sink.written;
}

/** An absent text is written as an empty one, as the editor does. */
function textOf(skeleton: Fields, key: string): string {
  return leniently(() => skeleton.string(key), '');
}

/** All that precedes the bones. It ends in the string table, so the body must have been written. */
export function headerOf(writer: SkeletonWriter, versionName: string): Uint8Array {
  const { version, hasEditorData } = writer;
  const skeleton = writer.setup.root.object('skeleton');
  const sink = new ByteSink();
  const stated = signature(writer, textOf(skeleton, 'hash'), versionName);
  // JSON may state a version such as "v4.2", or a very long hash, with which the file would not be recognised.
  sink.bytes(binaryVersion(stated) === versionName ? stated : signature(writer, '', dottedVersion(version)));
  for (const key of version < 38 ? ['width', 'height'] : ['x', 'y', 'width', 'height']) {
    sink.float(leniently(() => skeleton.number(key), 0));
  }
  if (version >= 42) sink.float(leniently(() => skeleton.number('referenceScale', 100), 100));
  sink.booleans(hasEditorData);
  if (hasEditorData) {
    sink.float(skeleton.number('fps', EDITOR_FPS));
    sink.string(textOf(skeleton, 'images'));
    if (version >= 37) sink.string(textOf(skeleton, 'audio'));
  }
  if (version >= 38) sink.list([...writer.strings.keys()], (text) => sink.string(text));
  return sink.written;
}
