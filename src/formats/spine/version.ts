import { quote, RigbakeError } from '../../support/errors.js';

const VERSIONS = [35, 36, 37, 38, 40, 41, 42, 43] as const;

/** The editor's major and minor version as one number, by which a file's rules are chosen: 42 is 4.2. */
export type Version = (typeof VERSIONS)[number];

/** Undefined if the text states no version. One that rigbake cannot read is refused. */
export function parseVersion(text: string): Version | undefined {
  const match = /^\D{0,8}(\d+)\.(\d+)/.exec(text);
  if (!match) return undefined;
  const [major, minor] = [Number(match[1]), Number(match[2])];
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
