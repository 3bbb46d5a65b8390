import { asBuffer } from '../support/bytes.js';
import { RigbakeError } from '../support/errors.js';
import { isImage, pngTrailer } from '../support/image.js';
import { parseJson } from '../support/json.js';
import { refuseIfBlank, sniffSyntax, sniffText } from '../support/text.js';

const SUPPORTED_FORMATS = 'rigbake reads Spine, SkelForm, DragonBones, Keyframe Studio and bonanimous rigs.';
const GIVE_SKELETON_REMEDY = 'Give the skeleton file, with --atlas if its name does not match.';

/** A kind of file that users mistake for a rig. It is recognised by name or by content, and gets its own error. */
interface UnsupportedFile {
  name?: RegExp;
  content?: RegExp;
  description: string;
  remedy: string;
}

const EDITOR_PROJECTS: UnsupportedFile[] = [
  {
    name: /\.(dbproj|dbproject|lbproj)$/i,
    description: 'a DragonBones editor project, not an export',
    remedy: 'Open it in the editor, export it as DragonBones JSON, and give the _ske.json file.',
  },
  {
    name: /\.spine$/i,
    description: 'a Spine editor project, not an export',
    remedy: 'Open it in Spine, export it as JSON or binary with a texture atlas, and give the .json or .skel file.',
  },
];

const UNSUPPORTED_FILES: UnsupportedFile[] = [
  ...EDITOR_PROJECTS,
  {
    name: /\.skel(\.bytes)?$/i,
    description: 'not Spine binary data: it is damaged, encrypted or from before 3.0',
    remedy: 'Export it again from Spine.',
  },
  {
    name: /\.(scml|scon)$/i,
    content: /<spriter_data|"scon_version"/,
    description: 'a Spriter file',
    remedy: SUPPORTED_FORMATS,
  },
  {
    name: /\.atlas(\.txt)?$/i,
    content: /"SubTexture"|<SubTexture/,
    description: 'a texture atlas with no skeleton beside it',
    remedy: GIVE_SKELETON_REMEDY,
  },
  { content: /"spriteSourceSize"/, description: "a sprite sheet's metadata, not a rig", remedy: SUPPORTED_FORMATS },
  {
    content: /<svg[\s>]/,
    description: 'an SVG with no .bone.json of the same stem',
    remedy: 'Give the .bone.json, with --art.',
  },
  {
    name: /\.anim\.json$/i,
    description: 'a clip file with no .bone.json of the same stem',
    remedy: 'Put the two side by side.',
  },
];

/** Whether the file is an editor's project. The name decides, since the content can look like an export. */
export function isEditorProject(name: string): boolean {
  return EDITOR_PROJECTS.some((project) => project.name?.test(name));
}

/** Old DragonBones exports put the atlas and then the skeleton after a PNG's end, each followed by its length. */
function holdsEmbeddedRig(bytes: Uint8Array): boolean {
  const trailer = asBuffer(pngTrailer(bytes));
  const startOfPart = (end: number): number => (end > 4 ? end - 4 - trailer.readUInt32BE(end - 4) : -1);
  return startOfPart(startOfPart(trailer.length)) === 0;
}

/** Describes a rig in a format too old to read, for an error message. Undefined for any other file. */
export function describeOutdatedFormat(bytes: Uint8Array): string | undefined {
  if (holdsEmbeddedRig(bytes)) return 'a PNG with DragonBones data inside it';
  const isOldXml = /<skeleton[\s>].*<armatures[\s>]/s.test(sniffText(bytes.subarray(0, 4096)));
  return isOldXml ? 'DragonBones XML of version 2.2 or older' : undefined;
}

function refuseIfOutdated(bytes: Uint8Array): void {
  const form = describeOutdatedFormat(bytes);
  if (form === undefined) return;
  throw new RigbakeError(
    `it is ${form}, which rigbake does not read`,
    'Import it into a later DragonBones editor, and export it as JSON.',
  );
}

/** Throws if a file is too damaged for its format to be detected. For JSON, `bytes` must be the whole file. */
export function refuseIfBroken(bytes: Uint8Array): void {
  refuseIfBlank(bytes);
  if (sniffSyntax(bytes) === 'json') parseJson(bytes);
}

/** Throws an error that explains why a file that no format recognises is not a rig. */
export function refuseNonRig(name: string, bytes: Uint8Array): never {
  refuseIfBlank(bytes);
  refuseIfOutdated(bytes);
  if (isImage(bytes))
    throw new RigbakeError('it is an image, such as an atlas, with no rig beside it', GIVE_SKELETON_REMEDY);
  const text = sniffText(bytes.subarray(0, 1 << 20));
  const match = UNSUPPORTED_FILES.find((entry) => entry.name?.test(name) || entry.content?.test(text));
  if (match) throw new RigbakeError(`it is ${match.description}`, match.remedy);
  if (/^\s*[[{/]/.test(text)) parseJson(bytes);
  throw new RigbakeError('it is not a rig', SUPPORTED_FORMATS);
}
