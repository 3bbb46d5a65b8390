import { Inflate, type Zippable, zipSync } from 'fflate';
import { asBuffer, crc32 } from './bytes.js';
import { messageOf, quote, RigbakeError } from './errors.js';
import { enforce, type Limits } from './limits.js';
import type { FileTree } from './storage.js';
import { decodeEntryName } from './zip-names.js';

function damagedArchive(detail: string): RigbakeError {
  return new RigbakeError(`the zip archive is cut short or damaged (${detail})`, 'Copy or export the file again.');
}

/** Whether an entry is a folder, or metadata that macOS adds when it zips. */
function isClutter(name: string): boolean {
  return /(^|\/)(__MACOSX\/|\._|\.DS_Store$)|\/$/.test(name);
}

interface ZipEntry {
  name: string;
  isLegacy: boolean;
  encrypted: boolean;
  method: number;
  checksum: number;
  compressedSize: number;
  size: number;
  localHeaderOffset: number;
}

const END_OF_CENTRAL_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_END_OF_CENTRAL_DIRECTORY = Buffer.from('PK\x06\x06', 'latin1');
const CENTRAL_DIRECTORY_ENTRY = 0x02014b50;
const ZIP64_MARKER = 0xffffffff;
const FLAG = { encrypted: 0x1, utf8: 0x800 };
const FIELD = { zip64: 0x1, unicodePath: 0x7075 };
/** Deflate expands at most a thousandfold, so a step overshoots the declared size by at most 16 MB. */
const INFLATE_STEP = 16384;

function extraField(extra: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === id) return extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
  }
  return undefined;
}

/** Replaces each size or offset that overflowed 32 bits by its value in the entry's Zip64 extra field. */
function applyZip64Field(entry: ZipEntry, field: Buffer | undefined): ZipEntry {
  const overflowed = (['size', 'compressedSize', 'localHeaderOffset'] as const).filter(
    (key) => entry[key] === ZIP64_MARKER,
  );
  if (field) for (const [index, key] of overflowed.entries()) entry[key] = Number(field.readBigUInt64LE(8 * index));
  return entry;
}

/** fflate's own reader checks neither checksums nor declared sizes, so a damaged or lying archive would pass it. */
function readCentralDirectory(archive: Buffer): ZipEntry[] {
  const end = archive.lastIndexOf(END_OF_CENTRAL_DIRECTORY);
  if (end < 0) throw new Error('its end is missing');
  let at = archive.readUInt32LE(end + 16);
  if (at === ZIP64_MARKER)
    at = Number(archive.readBigUInt64LE(archive.lastIndexOf(ZIP64_END_OF_CENTRAL_DIRECTORY) + 48));
  const entries: ZipEntry[] = [];
  while (archive.readUInt32LE(at) === CENTRAL_DIRECTORY_ENTRY) {
    const nameEnd = at + 46 + archive.readUInt16LE(at + 28);
    const extraEnd = nameEnd + archive.readUInt16LE(at + 30);
    const extra = archive.subarray(nameEnd, extraEnd);
    const has = (flag: number): boolean => (archive.readUInt16LE(at + 8) & flag) !== 0;
    const entry = {
      ...decodeEntryName(archive.subarray(at + 46, nameEnd), has(FLAG.utf8), extraField(extra, FIELD.unicodePath)),
      encrypted: has(FLAG.encrypted),
      method: archive.readUInt16LE(at + 10),
      checksum: archive.readUInt32LE(at + 16),
      compressedSize: archive.readUInt32LE(at + 20),
      size: archive.readUInt32LE(at + 24),
      localHeaderOffset: archive.readUInt32LE(at + 42),
    };
    entries.push(applyZip64Field(entry, extraField(extra, FIELD.zip64)));
    at = extraEnd + archive.readUInt16LE(at + 32);
  }
  if (entries.length < archive.readUInt16LE(end + 10)) throw new Error('its directory is incomplete');
  return entries;
}

function inflate(compressed: Buffer, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Inflate((chunk) => {
    if (filled + chunk.length > size) throw new Error('it unzips to more than its declared size');
    bytes.set(chunk, filled);
    filled += chunk.length;
  });
  for (let at = 0; at < compressed.length; at += INFLATE_STEP) {
    stream.push(compressed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= compressed.length);
  }
  return bytes;
}

function extractEntry(archive: Buffer, entry: ZipEntry, limits: Limits): Uint8Array {
  const { name, method, localHeaderOffset } = entry;
  enforce(limits, 'fileBytes', entry.size, 'Check the archive');
  if (entry.encrypted || (method !== 0 && method !== 8)) {
    const cause = entry.encrypted ? 'is protected by a password' : 'uses an unusual compression method';
    throw new RigbakeError(`its entry ${quote(name)} ${cause}`, 'Unzip it, or zip it again with default settings.');
  }
  try {
    const start =
      localHeaderOffset +
      30 +
      archive.readUInt16LE(localHeaderOffset + 26) +
      archive.readUInt16LE(localHeaderOffset + 28);
    const compressed = archive.subarray(start, start + entry.compressedSize);
    // A stored entry is copied, since sending a view to a worker would copy the whole archive.
    const bytes = method === 0 ? new Uint8Array(compressed) : inflate(compressed, entry.size);
    if (crc32(bytes) !== entry.checksum) throw new Error('its checksum is wrong');
    return bytes;
  } catch (error) {
    throw damagedArchive(`${quote(name)}: ${messageOf(error)}`);
  }
}

export interface ZipFiles extends FileTree {
  /** The paths that are in a legacy code page, and so may have been read wrongly. */
  legacyNames: string[];
}

/** Each file is unpacked only when it is asked for. */
export function openZip(bytes: Uint8Array, limits: Limits): ZipFiles {
  const archive = asBuffer(bytes);
  let entries: ZipEntry[];
  try {
    entries = readCentralDirectory(archive);
  } catch (error) {
    throw damagedArchive(error instanceof RangeError ? 'its directory is incomplete' : messageOf(error));
  }
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  enforce(limits, 'unzippedBytes', total, 'Check the archive');
  const files: ZipFiles = Object.assign(new Map(), { legacyNames: [] });
  for (const entry of entries) {
    const name = entry.name.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
    if (name === '' || isClutter(name)) continue;
    files.set(name, () => extractEntry(archive, entry, limits));
    if (entry.isLegacy) files.legacyNames.push(name);
  }
  return files;
}

/** The same files always give the same bytes. */
export function writeZip(files: Map<string, Uint8Array>): Uint8Array {
  const entries: Zippable = Object.create(null);
  for (const [name, bytes] of files) entries[name] = [bytes, { level: /\.(png|jpe?g|webp)$/i.test(name) ? 0 : 6 }];
  return zipSync(entries, { mtime: new Date(2000, 0, 1) });
}
