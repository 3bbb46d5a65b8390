import { asBuffer } from '../../support/bytes.js';
import { quote, RigbakeError } from '../../support/errors.js';

const VERSIONS = [35, 36, 37, 38, 40, 41, 42, 43] as const;

/** The editor's major and minor version as one number: 42 is 4.2. It selects the file layout and the solver rules. */
export type Version = (typeof VERSIONS)[number];

const MAJOR_AND_MINOR = /^\D{0,8}(\d+)\.(\d+)/;

export function statesVersion(text: string): boolean {
  return MAJOR_AND_MINOR.test(text);
}

/** Refuses a version that rigbake cannot read. */
export function parseVersion(text: string): Version {
  const [, major, minor] = (MAJOR_AND_MINOR.exec(text) ?? []).map(Number);
  const version = VERSIONS.find((known) => minor < 10 && known === 10 * major + minor);
  if (version !== undefined) return version;
  const name = `Spine version ${quote(text)}`;
  if (major < 3 || (major === 3 && minor < 5)) {
    throw new RigbakeError(
      `${name} is older than 3.5, the first that rigbake reads`,
      'Open or import it in a later Spine, and export it again.',
    );
  }
  throw new RigbakeError(
    `${name} is ${major === 3 ? 'not one that' : 'newer than'} rigbake knows`,
    'Export it as version 4.3 or earlier, or update rigbake.',
  );
}

const HASH_BYTES = 8;

/** The version string at offset `at`, if there is one: a byte with its length plus one, then text such as 3.8.55. */
function versionAt(bytes: Uint8Array, at: number): string | undefined {
  const text = asBuffer(bytes).toString('latin1', at + 1, at + bytes[at]);
  return bytes[at] >= 4 && bytes[at] <= 32 && /^\d\.\d\d?([.-][\w.+ -]*)?$/.test(text) ? text : undefined;
}

/**
 * The version that a binary skeleton states. It follows the hash, which is 8 bytes from Spine 4.0 and a string before.
 */
export function binaryVersion(bytes: Uint8Array): string | undefined {
  return versionAt(bytes, HASH_BYTES) ?? (bytes[0] < 0x80 ? versionAt(bytes, Math.max(1, bytes[0])) : undefined);
}

const BEFORE_35 =
  /"(inheritScale|inheritRotation)"\s*:\s*(true|false)|"ffd"\s*:\s*\{|"type"\s*:\s*"(skinned|weighted)mesh"/;
const KEYS_OF_3 = /"(angle|curve|rotateMix|translateMix)"\s*:\s*-?\d|"(color|twoColor)"\s*:\s*\[/;
const KEYS_OF_4 = /"(value|mixRotate|mixX)"\s*:\s*-?\d|"rgba2?"\s*:\s*\[/;

/** JSON patterns that only some versions write, each with the version that it implies. The first match decides. */
const VERSION_PATTERNS: [RegExp, string][] = [
  [/"skins"\s*:\s*\{/, '3.7'],
  [KEYS_OF_3, '3.8'],
  [/"constraints"\s*:\s*\[|"source"\s*:\s*"/, '4.3'],
  [/"deform"\s*:\s*\{/, '4.0'],
  [/"transform"\s*:\s*"/, '4.1'],
];

/** Guesses the version of JSON that states none, from its keys. Undefined if the version is older than 3.5. */
export function likelyVersion(json: string): string | undefined {
  if (BEFORE_35.test(json)) return undefined;
  return VERSION_PATTERNS.find(([sign]) => sign.test(json))?.[1] ?? '4.2';
}

/** Whether JSON has only the keys of the other major version, as when its version was changed by hand. */
export function hasKeysOfOtherMajor(json: string, version: Version): boolean {
  const [own, other] = version < 40 ? [KEYS_OF_3, KEYS_OF_4] : [KEYS_OF_4, KEYS_OF_3];
  return !own.test(json) && other.test(json);
}
