import { quote, RigbakeError } from '../../support/errors.js';
import { Fields } from '../../support/json.js';
import { sniffText } from '../../support/text.js';
import type { Source } from '../format.js';
import {
  binaryVersion,
  hasKeysOfOtherMajor,
  likelyVersion,
  parseVersion,
  statesVersion,
  type Version,
} from './version.js';

/** A skeleton in the JSON layout of its Spine version. A binary skeleton is decoded into that layout. */
export interface SpineDocument {
  root: Fields;
  version: Version;
  /** The version as the file spells it. */
  versionName: string;
  isBinary: boolean;
}

function versionByKeys({ bytes, warn }: Source, stated: string): string {
  const likely = likelyVersion(sniffText(bytes));
  const problem = stated === '' ? 'it states no Spine version' : `its Spine version ${quote(stated)} is no version`;
  if (likely === undefined) {
    throw new RigbakeError(
      `${problem}, and has the keys of one older than 3.5, the first that rigbake reads`,
      'Import it in a later Spine, and export it again.',
    );
  }
  warn(`${problem}, so it is read as ${likely}, whose keys it has; if that is wrong, set "spine" under "skeleton"`);
  return likely;
}

export async function openDocument(source: Source): Promise<SpineDocument> {
  const { bytes, limits } = source;
  const ofBinary = binaryVersion(bytes);
  if (ofBinary !== undefined) {
    const version = parseVersion(ofBinary);
    const decoded = (await import('./binary/decode.js')).decodeBinary(bytes, version, ofBinary, limits);
    return { root: new Fields(decoded), version, versionName: ofBinary, isBinary: true };
  }
  const root = Fields.parse(bytes);
  const stated = root.object('skeleton').string('spine');
  const versionName = statesVersion(stated) ? stated : versionByKeys(source, stated);
  const version = parseVersion(versionName);
  if (hasKeysOfOtherMajor(sniffText(bytes), version)) {
    source.warn(
      `it states Spine ${quote(versionName)} but has the keys of Spine ${version < 40 ? 4 : 3}, which are not played; correct "spine" under "skeleton"`,
    );
  }
  return { root, version, versionName, isBinary: false };
}
