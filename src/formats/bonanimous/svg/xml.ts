import { Element, Text } from 'domhandler';
import { SaxesParser } from 'saxes';
import { messageOf, RigbakeError } from '../../../support/errors.js';

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const XLINK_NAMESPACE = 'http://www.w3.org/1999/xlink';
export const MAX_ELEMENTS = 200_000;
export const MAX_NESTING_DEPTH = 256;
const MAX_ENTITY_LENGTH = 1024;
const MAX_EXPANDED_ENTITY_LENGTH = 2 ** 24;

export function tooComplexError(what: string): RigbakeError {
  return new RigbakeError(`the SVG is over rigbake's limit of ${what}`, 'Simplify it, or save it as plain SVG.');
}

/**
 * Registers the doctype's entities, which Illustrator uses for its namespaces. Nested, external and long entities are
 * refused.
 */
function declareEntities(parser: SaxesParser<{ xmlns: true }>, doctype: string): void {
  let expanded = 0;
  for (const [, name, rest] of doctype.matchAll(/<!ENTITY\s+(\S+)\s+("[^"]*"|'[^']*'|\S+)/g)) {
    const value = /^["']([^&<]*)["']$/.exec(rest)?.[1];
    if (value === undefined || value.length > MAX_ENTITY_LENGTH) {
      throw new RigbakeError(
        'the SVG declares an entity that is nested, external or long',
        'Save it as plain SVG, without entities.',
      );
    }
    const get = (): string => {
      expanded += value.length;
      if (expanded > MAX_EXPANDED_ENTITY_LENGTH)
        throw tooComplexError(`${MAX_EXPANDED_ENTITY_LENGTH} characters from entities`);
      return value;
    };
    Object.defineProperty(parser.ENTITIES, name, { get, configurable: true });
  }
}

export function childrenOf(element: Element): Element[] {
  return element.children.filter((child) => child instanceof Element);
}

export function append(parent: Element, child: Element | Text): void {
  child.parent = parent;
  child.prev = parent.children.at(-1) ?? null;
  if (child.prev) child.prev.next = child;
  parent.children.push(child);
}

/**
 * Parses a document's SVG elements and attributes. Editors' own namespaces are left out, and `xlink:href` becomes
 * `href`.
 */
export function parseSvg(text: string): Element {
  const parser = new SaxesParser({ xmlns: true, additionalNamespaces: { xlink: XLINK_NAMESPACE } });
  const top = new Element('', {});
  const open: Element[] = [top];
  let count = 0;
  parser.on('doctype', (doctype) => declareEntities(parser, doctype));
  parser.on('opentag', ({ local, uri, attributes }) => {
    if (++count > MAX_ELEMENTS) throw tooComplexError(`${MAX_ELEMENTS} elements`);
    if (open.length > MAX_NESTING_DEPTH) throw tooComplexError(`${MAX_NESTING_DEPTH} levels of nesting`);
    const own = Object.values(attributes).filter(
      (entry) => entry.uri === '' || (entry.uri === XLINK_NAMESPACE && entry.local === 'href'),
    );
    const element = new Element(local, Object.fromEntries(own.map((entry) => [entry.local, entry.value])));
    if (uri === SVG_NAMESPACE || uri === '') append(open[open.length - 1], element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (data) => {
      if (open[open.length - 1].name === 'style') append(open[open.length - 1], new Text(data));
    });
  }
  try {
    parser.write(text.trimStart()).close();
  } catch (error) {
    if (error instanceof RigbakeError) throw error;
    throw new RigbakeError(
      `it is not well-formed XML (${messageOf(error).replace(/\.$/, '')})`,
      'Save it again from its editor.',
    );
  }
  const [root] = childrenOf(top);
  if (root?.name !== 'svg') throw new RigbakeError('it is not an SVG', 'Give the art as an SVG file.');
  root.parent = null;
  return root;
}

/** The element and all its descendants, in document order. */
export function descendantsOf(element: Element, found: Element[] = []): Element[] {
  found.push(element);
  for (const child of childrenOf(element)) descendantsOf(child, found);
  return found;
}
