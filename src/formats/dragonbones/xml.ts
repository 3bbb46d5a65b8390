import { SaxesParser } from 'saxes';
import { messageOf, RigbakeError } from '../../support/errors.js';
import { Fields, type JsonObject } from '../../support/json.js';
import { decodeText } from '../../support/text.js';

/** For each element, the tags of the children that count. The first row is the document itself. */
const CHILDREN = new Map([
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
/** These are one object each; all others form lists. */
const SINGLE = new Set(['dragonBones', 'TextureAtlas', 'transform', 'colorTransform']);

function adopt(parent: JsonObject, tag: string, child: JsonObject): void {
  const siblings = parent[tag];
  if (SINGLE.has(tag)) parent[tag] = child;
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
    if (CHILDREN.get(parent.tag)?.includes(tag)) adopt(parent.node, tag, node);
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
