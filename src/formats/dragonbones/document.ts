import { quote, RigbakeError } from '../../support/errors.js';
import { Fields } from '../../support/json.js';
import { sniffSyntax } from '../../support/text.js';
import type { Source } from '../format.js';
import { isBinarySkeleton } from './skeleton-file.js';

/** A skeleton file in the JSON layout of 4.0 and later, whatever form it came in. */
export interface Document {
  root: Fields;
  form: 'JSON' | 'XML' | 'binary';
  /** The major version by whose rules the file is read. */
  major: number;
  /** Written before 5.0, which changed how a bone follows a mirrored parent. */
  isEarly: boolean;
}

function majorVersion(root: Fields, fallback: number): number {
  const majors = ['version', 'compatibleVersion'].map((key) => Number.parseInt(root.string(key), 10));
  const known = majors.find((major) => major === 4 || major === 5) ?? majors.find((major) => major <= 6);
  if (known !== undefined) return known;
  if (majors.every(Number.isNaN)) return fallback;
  throw new RigbakeError(
    `DragonBones version ${quote(root.string('version'))} is newer than rigbake knows`,
    'Export it as version 5.5, or update rigbake.',
  );
}

/** Only `version` counts here, not `compatibleVersion`. */
export function declaresVersionBefore5(root: Fields): boolean {
  return Number.parseFloat(root.string('version')) < 5;
}

async function openBinary({ bytes, limits }: Source): Promise<Document> {
  const { header, tablesOffset } = (await import('./binary-tables.js')).readHeader(bytes);
  if (majorVersion(header, 5) === 6) {
    throw new RigbakeError(
      'the binary form of DragonBones 6.0 is newer than rigbake knows',
      'Export it as JSON, or as version 5.5.',
    );
  }
  const root = (await import('./binary.js')).decodeBinary(header, bytes.subarray(tablesOffset), limits);
  return { root, form: 'binary', major: 5, isEarly: declaresVersionBefore5(root) };
}

/** A skeleton or an atlas, in JSON or in XML. */
export async function parseText(bytes: Uint8Array, file?: string): Promise<Fields> {
  return sniffSyntax(bytes) === 'xml' ? (await import('./xml.js')).parseXml(bytes, file) : Fields.parse(bytes, file);
}

export async function openDocument(source: Source): Promise<Document> {
  const { bytes, limits } = source;
  if (isBinarySkeleton(bytes)) return openBinary(source);
  const root = await parseText(bytes);
  const form = sniffSyntax(bytes) === 'xml' ? 'XML' : 'JSON';
  const major = majorVersion(root, form === 'XML' ? 2 : 5);
  if (major < 4)
    return { root: (await import('./legacy/upgrade.js')).upgrade(root, limits), form, major, isEarly: true };
  if (form === 'JSON') return { root, form, major, isEarly: declaresVersionBefore5(root) };
  throw new RigbakeError(
    `it is DragonBones XML of version ${quote(root.string('version'))}, and only 2.3 and 3.0 are read as XML`,
    'Export it from the editor as JSON.',
  );
}
