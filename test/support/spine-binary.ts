import { encodeDocument } from '../../src/formats/spine/binary/encode/encode.js';
import { parseVersion } from '../../src/formats/spine/version.js';
import { Fields } from '../../src/support/json.js';

/** The hash of a binary is arbitrary bytes, so it may begin like JSON. */
const MISLEADING_HASH = Buffer.from('{"hash":').toString('base64');

/** A Spine JSON skeleton in the binary layout of its own version. */
export function spineBinary(json, { editorData = true } = {}) {
  const { spine } = json.skeleton;
  const root = new Fields({ ...json, skeleton: { hash: MISLEADING_HASH, ...json.skeleton } });
  return encodeDocument({ root, version: parseVersion(spine), versionName: spine }, { warn() {} }, editorData);
}
