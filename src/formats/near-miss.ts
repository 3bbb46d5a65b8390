import { asBuffer } from '../support/bytes.js';
import { RigbakeError } from '../support/errors.js';
import { isImage, pngTrailer } from '../support/image.js';
import { parseJson } from '../support/json.js';
import { refuseIfBlank, sniffSyntax, sniffText } from '../support/text.js';

const SUPPORTED = 'rigbake reads Spine, SkelForm, DragonBones, Keyframe Studio and bonanimous rigs.';
const GIVE_SKELETON = 'Give the skeleton file, with --atlas if its name does not match.';

interface NearMiss {
  name?: RegExp;
  content?: RegExp;
  is: string;
  remedy: string;
}

const EDITOR_PROJECTS: NearMiss[] = [
  {
    name: /\.(dbproj|dbproject|lbproj)$/i,
    is: 'a DragonBones editor project, not an export',
    remedy: 'Open it in the editor, export it as DragonBones JSON, and give the _ske.json file.',
  },
  {
    name: /\.spine$/i,
    is: 'a Spine editor project, not an export',
    remedy: 'Open it in Spine, export it as JSON or binary with a texture atlas, and give the .json or .skel file.',
  },
];

const NEAR_MISSES: NearMiss[] = [
  ...EDITOR_PROJECTS,
  {
    name: /\.skel(\.bytes)?$/i,
    is: 'not Spine binary data: it is damaged, encrypted or from before 3.0',
    remedy: 'Export it again from Spine.',
  },
  { name: /\.(scml|scon)$/i, content: /<spriter_data|"scon_version"/, is: 'a Spriter file', remedy: SUPPORTED },
  {
    name: /\.atlas(\.txt)?$/i,
    content: /"SubTexture"|<SubTexture/,
    is: 'a texture atlas with no skeleton beside it',
    remedy: GIVE_SKELETON,
  },
  { content: /"spriteSourceSize"/, is: "a sprite sheet's metadata, not a rig", remedy: SUPPORTED },
  {
    content: /<svg[\s>]/,
    is: 'an SVG with no .bone.json of the same stem',
    remedy: 'Give the .bone.json, with --art.',
  },
  {
    name: /\.anim\.json$/i,
    is: 'a clip file with no .bone.json of the same stem',
    remedy: 'Put the two side by side.',
  },
];

/** An editor's project may look like an export inside, and is still none. */
export function isEditorProject(name: string): boolean {
  return EDITOR_PROJECTS.some((project) => project.name?.test(name));
}

/** Old DragonBones exports put the atlas and then the skeleton after a PNG's end, each followed by its length. */
function holdsEmbeddedRig(bytes: Uint8Array): boolean {
  const trailer = asBuffer(pngTrailer(bytes));
  const startOfPart = (end: number): number => (end > 4 ? end - 4 - trailer.readUInt32BE(end - 4) : -1);
  return startOfPart(startOfPart(trailer.length)) === 0;
}

/** What a file is, if it is a rig in a form too old to be read. */
export function outdatedForm(bytes: Uint8Array): string | undefined {
  if (holdsEmbeddedRig(bytes)) return 'a PNG with DragonBones data inside it';
  const isOldXml = /<skeleton[\s>].*<armatures[\s>]/s.test(sniffText(bytes.subarray(0, 4096)));
  return isOldXml ? 'DragonBones XML of version 2.2 or older' : undefined;
}

function refuseIfOutdated(bytes: Uint8Array): void {
  const form = outdatedForm(bytes);
  if (form === undefined) return;
  throw new RigbakeError(
    `it is ${form}, which rigbake does not read`,
    'Import it into a later DragonBones editor, and export it as JSON.',
  );
}

/** Refuses a file that is too damaged to show what it was. JSON must be given whole. */
export function refuseIfBroken(bytes: Uint8Array): void {
  refuseIfBlank(bytes);
  if (sniffSyntax(bytes) === 'json') parseJson(bytes);
}

/** Explains why a file that no format recognises is no rig. */
export function refuseNonRig(name: string, bytes: Uint8Array): never {
  refuseIfBlank(bytes);
  refuseIfOutdated(bytes);
  if (isImage(bytes)) throw new RigbakeError('it is an image, such as an atlas, with no rig beside it', GIVE_SKELETON);
  const text = sniffText(bytes.subarray(0, 1 << 20));
  const miss = NEAR_MISSES.find((entry) => entry.name?.test(name) || entry.content?.test(text));
  if (miss) throw new RigbakeError(`it is ${miss.is}`, miss.remedy);
  if (/^\s*[[{/]/.test(text)) parseJson(bytes);
  throw new RigbakeError('it is not a rig', SUPPORTED);
}
