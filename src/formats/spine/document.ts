import { RigbakeError } from '../../support/errors.js';
import type { Source } from '../format.js';
import { Fields } from '../support/json.js';
import { parseVersion, type Version } from './version.js';

/** A skeleton in the JSON layout of its own version, whatever form it came in. */
export interface Document {
  root: Fields;
  version: Version;
  isBinary: boolean;
}

export async function openDocument({ bytes }: Source): Promise<Document> {
  const root = Fields.parse(bytes);
  const version = parseVersion(root.object('skeleton').string('spine'));
  if (version !== undefined) return { root, version, isBinary: false };
  throw new RigbakeError(
    'it does not say which version of Spine wrote it',
    'Export it again, or state the version in the file, as in "skeleton": { "spine": "4.2" }.',
  );
}
