import path from 'node:path';
import type { RigFile } from '../formats/load.js';
import type { BakeCommand, Settings } from '../options/options.js';
import type { OutputSize } from '../options/output-sizes.js';
import { quote, RigbakeError, UsageError } from '../support/errors.js';
import { foldName, frameNumber, safeName, safeRigName } from '../support/names.js';

const TOKENS = ['rig', 'folder', 'armature', 'skin', 'clip', 'scale', 'resolution'] as const;
const TOKEN = new RegExp(`\\{(${TOKENS.join('|')})\\}`, 'g');
const FRAME_TOKEN = /\{frame(?::([1-9]))?\}/g;
const MAX_FILE_NAME_BYTES = 255;

/** A rig as an input named it. */
export interface NamedRig extends RigFile {
  /** Its folder below the folder or glob that it was found through, which the output keeps. */
  subfolder: string;
}

/** A rig, and the settings with which a task bakes it. */
export interface RigInput {
  input: NamedRig;
  settings: Settings;
}

/** The parts of an output's name that depend on the clip. Each is safe in a file name. */
export interface ClipIds {
  armature: string;
  /** The armature is one of several that are baked. */
  hasSiblings: boolean;
  skin: string;
  clip: string;
}

/** What tells one of a rig's outputs from the others. */
export interface Variant {
  ids: ClipIds;
  size: OutputSize;
  isPerClip: boolean;
}

/** Refuses a --name or a --frame-name with an unknown token or a forbidden character. */
export function checkNameTemplates({ name = '', frameName }: Settings): void {
  const known = TOKENS.map((token) => `{${token}}`).join(', ');
  const invalid = name.replace(TOKEN, '').match(/\{[^}]*\}?|[/\\]/);
  if (invalid) {
    throw new UsageError(
      `the name template cannot hold ${quote(invalid[0])}`,
      `Use ${known} and plain text; page and frame numbers are added.`,
    );
  }
  const invalidInFrame = frameName
    ?.replace(TOKEN, '_')
    .replace(FRAME_TOKEN, '_')
    .match(/\{[^}]*\}?|\\|\p{Cc}|(?<=^|\/)\.{0,2}(?:\/|$)/u);
  if (invalidInFrame) {
    throw new UsageError(
      `the frame name template cannot hold ${invalidInFrame[0] ? quote(invalidInFrame[0]) : 'an empty name'}`,
      `Use {frame}, {frame:3}, ${known} and plain text, with / between folders.`,
    );
  }
}

/** The absolute path of the folder that a rig lies in. A rig that is a whole folder lies in that folder's parent. */
export function parentFolderOf({ file, isFolder }: RigFile): string {
  return path.resolve(file, isFolder ? '../..' : '..');
}

/** The value of {folder}: the rig's sub-folders below the input or, if there are none, the rig's own folder. */
export function folderName(rig: NamedRig): string {
  const folder = rig.subfolder || path.basename(parentFolderOf(rig));
  return safeRigName(folder.split(path.sep).join('-'));
}

function withRigNames(template: string, rig: NamedRig): string {
  return template.replace(/\{(rig|folder)\}/g, (token) =>
    token === '{rig}' ? safeRigName(rig.name) : folderName(rig),
  );
}

function fillIn(template: string, rig: NamedRig, { ids, size }: Variant): string {
  const values: Record<string, () => string | number> = {
    rig: () => safeRigName(rig.name),
    folder: () => folderName(rig),
    armature: () => ids.armature,
    skin: () => ids.skin,
    clip: () => ids.clip,
    scale: () => size.scale,
    resolution: () => size.resolution ?? 1,
  };
  return template.replace(TOKEN, (_, token: string) => String(values[token]()));
}

/** Appends each of the `suffixes` whose token the template lacks. */
function withSuffixes(template: string, suffixes: (string | false | undefined)[]): string {
  const isMissing = (suffix: string): boolean => !template.includes(suffix.slice(1, suffix.indexOf('}') + 1));
  return template + suffixes.filter((suffix) => suffix && isMissing(suffix)).join('');
}

function sizeSuffix({ scale }: Settings, { resolution }: OutputSize): string | false {
  return resolution === undefined ? scale.length > 1 && '@{scale}x' : '@{resolution}x';
}

/** The stem of an output's file names. Tokens that tell a rig's outputs apart are added if the template lacks them. */
export function outputName({ input: rig, settings }: RigInput, variant: Variant): string {
  const template = withSuffixes(settings.name ?? '{rig}', [
    variant.ids.hasSiblings && '-{armature}',
    settings.perSkin && '-{skin}',
    variant.isPerClip && '-{clip}',
    sizeSuffix(settings, variant.size),
  ]);
  return safeName(fillIn(template, rig, variant), MAX_FILE_NAME_BYTES);
}

/** The stem of the file names of an output that several rigs share, at one of the rig's sizes. */
export function combinedOutputName(name: string, { settings }: RigInput, size: OutputSize): string {
  const suffix = (sizeSuffix(settings, size) || '').replace(TOKEN, String(size.resolution ?? size.scale));
  return safeName(name + suffix, MAX_FILE_NAME_BYTES);
}

/** What all of a rig's outputs have in common: the template without the parts that vary. */
export function commonName({ input: rig, settings: { name = '{rig}' } }: RigInput): string {
  const common = withRigNames(name.replace(/[-_@. ]?\{(?!rig|folder)\w+\}x?/g, ''), rig);
  return safeName(common || safeRigName(rig.name), MAX_FILE_NAME_BYTES);
}

/** The name of a frame, from its number as text or a stand-in for it. `digits` is what the template asks for. */
export type FrameNamer = (number: (digits?: number) => string) => string;

function namerOf(template: string, rig: NamedRig, variant: Variant): FrameNamer {
  // Numbers go in first, since a name from the rig may look like a token.
  return (number) =>
    fillIn(
      template.replace(FRAME_TOKEN, (_, digits?: string) => number(Number(digits) || undefined)),
      rig,
      variant,
    );
}

/** The names of a clip's `count` frames. */
export function frameNames(namer: FrameNamer, count: number): string[] {
  return Array.from({ length: count }, (_, index) =>
    namer((digits) => (digits ? String(index).padStart(digits, '0') : frameNumber(index, count))),
  );
}

/** For a clip's frames in a sheet. Their names are the same at every resolution, so a game's code is too. */
export function sheetFrameNamer(rig: RigInput, variant: Variant): FrameNamer {
  const { input, settings } = rig;
  if (settings.frameName !== undefined) return namerOf(settings.frameName, input, variant);
  const sheet = outputName(rig, { ...variant, size: { scale: variant.size.scale } });
  return (number) => `${sheet}/${variant.ids.clip}/${number()}`;
}

export function safePath(name: string): string {
  return name
    .split('/')
    .map((part) => safeName(part, MAX_FILE_NAME_BYTES - '.png'.length))
    .join('/');
}

/** For a clip's frames as files: paths with `/` below the output folder, without the extension. */
export function frameFileNamer(rig: RigInput, variant: Variant): FrameNamer {
  const { input, settings } = rig;
  if (settings.frameName === undefined) {
    const stem = outputName(rig, variant);
    return (number) => `${stem}-${number()}`;
  }
  const template = withSuffixes(settings.frameName.replace(/\.png$/i, ''), [sizeSuffix(settings, variant.size)]);
  return namerOf(template, input, variant);
}

/** The common prefix of all of a rig's output paths, as far as it is known without loading the rig. */
export function namePrefix(command: BakeCommand, { input: rig, settings }: RigInput): string {
  const { name = '{rig}', frameName } = settings;
  const template = command === 'frames' ? (frameName?.replace(/\.png$/i, '') ?? name) : name;
  const known = withRigNames(template.split(/\{(?!rig\}|folder\})/)[0], rig);
  // Sanitising may change the end of a name, and the start of a name that Windows reserves.
  const safe = safePath(`${known}_`).slice(0, -1);
  return safe === known.normalize('NFC') ? safe.replace(/[. ]+$/, '') : '';
}

/** Names that differ only in case count as one, as they do in most file systems. */
export function refuseRepeatedFrameNames(names: string[]): void {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(foldName(name)).size);
  if (repeated === undefined) return;
  throw new RigbakeError(
    `two of its frames would be named ${quote(repeated)}`,
    'Add {frame}, {clip}, {skin} or {armature} to --frame-name.',
  );
}
