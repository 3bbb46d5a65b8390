import type { Rig } from '../../../../rig/rig.js';
import { parseJson } from '../../../../support/json.js';
import type { Source } from '../../../format.js';
import { readSpine } from '../../read.js';
import { binaryVersion } from '../../version.js';

function toFloat32(_key: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isInteger(value) ? Math.fround(value) : value;
}

/** Reads a skeleton with its numbers rounded to 32 bits, as a binary stores them. */
export function readAtBinaryPrecision(source: Source): Promise<Rig> {
  if (binaryVersion(source.bytes) !== undefined) return readSpine(source);
  return readSpine({ ...source, bytes: Buffer.from(JSON.stringify(parseJson(source.bytes), toFloat32)) });
}
