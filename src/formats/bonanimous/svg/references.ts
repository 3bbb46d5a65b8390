import { Element } from 'domhandler';
import { RigbakeError } from '../../../support/errors.js';
import { append, childrenOf, MAX_ELEMENTS, MAX_NESTING_DEPTH, tooComplexError } from './xml.js';

const GRADIENT_ATTRIBUTES = [
  'gradientUnits',
  'gradientTransform',
  'spreadMethod',
  'x1',
  'y1',
  'x2',
  'y2',
  'cx',
  'cy',
  'r',
  'fx',
  'fy',
];

/** The URL in `url(…)`, if the value begins with one. */
export function urlIn(value: string): string | undefined {
  return /^\s*url\(\s*["']?([^"')]*)/i.exec(value)?.[1].trim();
}

/** The elements of a document by id. */
export class References {
  private readonly byId = new Map<string, Element>();

  constructor(elements: Element[]) {
    for (const element of elements.toReversed())
      if (element.attribs.id !== undefined) this.byId.set(element.attribs.id, element);
  }

  withId(id: string): Element | undefined {
    return this.byId.get(id);
  }

  target(url = ''): Element | undefined {
    return url.startsWith('#') ? this.byId.get(url.slice(1)) : undefined;
  }

  /**
   * Throws if references form a cycle or expand past the limits. With nested references, a short document can expand to
   * billions of shapes.
   */
  checkExpansion(root: Element): void {
    const sizes = new Map<Element, { count: number; depth: number } | 'open'>();
    const measure = (element: Element, level: number): { count: number; depth: number } => {
      const known = sizes.get(element);
      if (known === 'open')
        throw new RigbakeError('elements of the SVG refer to each other in a cycle', 'Remove the reference.');
      if (level + (known?.depth ?? 0) > MAX_NESTING_DEPTH)
        throw tooComplexError(`${MAX_NESTING_DEPTH} levels of nesting`);
      if (known) return known;
      sizes.set(element, 'open');
      const urls = Object.entries(element.attribs).map(([name, value]) =>
        name === 'href' && element.name !== 'a' ? value : urlIn(value),
      );
      const size = { count: 1, depth: 0 };
      for (const part of [...childrenOf(element), ...urls.flatMap((url) => this.target(url) ?? [])]) {
        const inner = measure(part, level + 1);
        size.count += inner.count;
        size.depth = Math.max(size.depth, inner.depth + 1);
      }
      if (size.count > MAX_ELEMENTS) throw tooComplexError(`${MAX_ELEMENTS} elements, with references expanded`);
      sizes.set(element, size);
      return size;
    };
    measure(root, 0);
  }

  /**
   * Copies what a gradient inherits through `href`, which the renderer does not follow. Inkscape splits each gradient
   * into one with the stops and one with the geometry.
   */
  completeGradient(gradient: Element): void {
    for (let base = this.target(gradient.attribs.href); base; base = this.target(base.attribs.href)) {
      for (const name of GRADIENT_ATTRIBUTES) if (name in base.attribs) gradient.attribs[name] ??= base.attribs[name];
      if (childrenOf(gradient).some(({ name }) => name === 'stop')) continue;
      for (const stop of childrenOf(base)) append(gradient, new Element(stop.name, { ...stop.attribs }));
    }
    delete gradient.attribs.href;
  }
}
