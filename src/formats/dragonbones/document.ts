import { quote, RigbakeError } from '../../support/errors.js';
import type { Source } from '../format.js';
import { Fields } from '../support/json.js';
import { isBinarySkeleton } from './signature.js';

/** A skeleton file in the JSON layout of 4.0 and later, whatever form it came in. */
export interface Document {
  root: Fields;
  isBinary: boolean;
  isVersion6: boolean;
}

/** The major version by whose rules the file is to be read. */
function majorVersion(root: Fields): number {
  const majors = ['version', 'compatibleVersion'].map((key) => Number.parseInt(root.string(key), 10));
  const known = majors.find((major) => major === 4 || major === 5) ?? majors.find((major) => major <= 6);
  if (known !== undefined) return known;
  if (majors.every(Number.isNaN)) return 5;
  throw new RigbakeError(
    `DragonBones version ${quote(root.string('version'))} is newer than rigbake knows`,
    'Export it as version 5.5, or update rigbake.',
  );
}

export async function openDocument({ bytes, limits }: Source): Promise<Document> {
  if (!isBinarySkeleton(bytes)) {
    const root = Fields.parse(bytes);
    const major = majorVersion(root);
    return {
      root: major < 4 ? (await import('./legacy.js')).upgradeLegacy(root) : root,
      isBinary: false,
      isVersion6: major === 6,
    };
  }
  const { header, tablesAt } = (await import('./binary-tables.js')).readHeader(bytes);
  if (majorVersion(header) === 6) {
    throw new RigbakeError(
      'the binary form of DragonBones 6.0 is newer than rigbake knows',
      'Export it as JSON, or as version 5.5.',
    );
  }
  const root = (await import('./binary.js')).decodeBinary(header, bytes.subarray(tablesAt), limits);
  return { root, isBinary: true, isVersion6: false };
}
