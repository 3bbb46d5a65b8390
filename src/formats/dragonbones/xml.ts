import { SaxesParser } from 'saxes';
import { messageOf, RigbakeError } from '../../support/errors.js';
import { Fields, type JsonObject } from '../../support/json.js';
import { decodeText } from '../../support/text.js';

/** For each tag, the child tags that are read. The first row is the document itself. */
const CHILD_TAGS = new Map([
  ['', ['dragonBones', 'TextureAtlas']],
  ['dragonBones', ['armature']],
  ['armature', ['bone', 'skin', 'animation']],
  ['bone', ['transform']],
  ['skin', ['slot']],
  ['slot', ['display', 'colorTransform']],
  ['display', ['transform']],
  ['animation', ['timeline', 'frame']],
  ['timeline', ['frame']],
  ['frame', ['transform', 'colorTransform']],
  ['TextureAtlas', ['SubTexture']],
]);
/** These tags become a single object. All other tags become lists. */
const SINGLE_TAGS = new Set(['dragonBones', 'TextureAtlas', 'transform', 'colorTransform']);

function appendChild(parent: JsonObject, tag: string, child: JsonObject): void {
  const siblings = parent[tag];
  if (SINGLE_TAGS.has(tag)) parent[tag] = child;
  else if (Array.isArray(siblings)) siblings.push(child);
  else parent[tag] = [child];
}

/** A skeleton or an atlas in XML, as the tree that its JSON form has. All values are strings. */
export function parseXml(bytes: Uint8Array, file?: string): Fields {
  const text = decodeText(bytes, file).replaceAll('\0', '').trimStart();
  const document: JsonObject = {};
  const open = [{ tag: '', node: document }];
  const parser = new SaxesParser<{ xmlns: false }>();
  parser.on('opentag', ({ name: tag, attributes }) => {
    const parent = open[open.length - 1];
    const node = { ...attributes };
    if (CHILD_TAGS.get(parent.tag)?.includes(tag)) appendChild(parent.node, tag, node);
    open.push({ tag, node });
  });
  parser.on('closetag', () => open.pop());
  try {
    parser.write(text).close();
  } catch (error) {
    throw new RigbakeError(
      `it is not well-formed XML, or is cut short (line ${messageOf(error).replace(/:\d+:/, ':').replace(/\.$/, '')})`,
      'Correct the file, or export it again.',
      file,
    );
  }
  return new Fields(document.dragonBones ?? document.TextureAtlas, undefined, '', file);
}
