import { RigbakeError } from '../../support/errors.js';
import { isImage } from './image.js';
import { parseJson } from './json.js';
import { glanceAt, refuseLfsPointer } from './text.js';

const SUPPORTED = 'rigbake reads SkelForm, DragonBones, Keyframe Studio and bonanimous rigs.';
const GIVE_SKELETON = 'Give the skeleton file, with --atlas if its name does not match.';

interface NearMiss {
  name?: RegExp;
  content?: RegExp;
  is: string;
  remedy: string;
}

const NEAR_MISSES: NearMiss[] = [
  {
    name: /\.(dbproj|dbproject|lbproj)$/i,
    is: 'a DragonBones editor project, not an export',
    remedy: 'Open it in the editor, export it as DragonBones JSON, and give the _ske.json file.',
  },
  { name: /\.(spine|skel|atlas)$/i, content: /"skeleton"\s*:\s*\{/, is: 'a Spine file', remedy: SUPPORTED },
  { name: /\.(scml|scon)$/i, content: /<spriter_data|"scon_version"/, is: 'a Spriter file', remedy: SUPPORTED },
  { content: /"SubTexture"|<SubTexture/, is: 'a texture atlas with no skeleton beside it', remedy: GIVE_SKELETON },
  { content: /<dragonBones/, is: 'DragonBones XML', remedy: 'Export it from the editor as JSON.' },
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

/** Explains why a file that no format recognises is no rig. */
export function refuseNonRig(name: string, bytes: Uint8Array): never {
  refuseLfsPointer(bytes);
  if (bytes.length === 0) throw new RigbakeError('the file is empty', 'Save or export the rig again.');
  if (isImage(bytes)) throw new RigbakeError('it is an image, such as an atlas, with no rig beside it', GIVE_SKELETON);
  const text = glanceAt(bytes.subarray(0, 1 << 20));
  const miss = NEAR_MISSES.find((entry) => entry.name?.test(name) || entry.content?.test(text));
  if (miss) throw new RigbakeError(`it is ${miss.is}`, miss.remedy);
  if (/^\s*[[{/]/.test(text)) parseJson(bytes);
  throw new RigbakeError('it is not a rig', SUPPORTED);
}
