import { Element } from 'domhandler';
import { RigbakeError } from '../../../support/errors.js';
import { append, childrenOf, DEEPEST_NESTING, MOST_ELEMENTS, tooComplex } from './xml.js';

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

/** The address in `url(…)`, if the value begins with one. */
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

  named(id: string): Element | undefined {
    return this.byId.get(id);
  }

  target(address = ''): Element | undefined {
    return address.startsWith('#') ? this.byId.get(address.slice(1)) : undefined;
  }

  /** References multiply, so a short document can stand for billions of shapes, or for itself. */
  checkExpansion(root: Element): void {
    const sizes = new Map<Element, { count: number; depth: number } | 'open'>();
    const measure = (element: Element, level: number): { count: number; depth: number } => {
      const known = sizes.get(element);
      if (known === 'open')
        throw new RigbakeError('elements of the SVG refer to each other in a cycle', 'Remove the reference.');
      if (level + (known?.depth ?? 0) > DEEPEST_NESTING) throw tooComplex(`${DEEPEST_NESTING} levels of nesting`);
      if (known) return known;
      sizes.set(element, 'open');
      const addresses = Object.entries(element.attribs).map(([name, value]) =>
        name === 'href' && element.name !== 'a' ? value : urlIn(value),
      );
      const size = { count: 1, depth: 0 };
      for (const part of [...childrenOf(element), ...addresses.flatMap((address) => this.target(address) ?? [])]) {
        const inner = measure(part, level + 1);
        size.count += inner.count;
        size.depth = Math.max(size.depth, inner.depth + 1);
      }
      if (size.count > MOST_ELEMENTS) throw tooComplex(`${MOST_ELEMENTS} elements, with references expanded`);
      sizes.set(element, size);
      return size;
    };
    measure(root, 0);
  }

  /** Inkscape splits each gradient into one with the stops and one with the geometry; the renderer needs them whole. */
  completeGradient(gradient: Element): void {
    for (let base = this.target(gradient.attribs.href); base; base = this.target(base.attribs.href)) {
      for (const name of GRADIENT_ATTRIBUTES) if (name in base.attribs) gradient.attribs[name] ??= base.attribs[name];
      if (childrenOf(gradient).some(({ name }) => name === 'stop')) continue;
      for (const stop of childrenOf(base)) append(gradient, new Element(stop.name, { ...stop.attribs }));
    }
    delete gradient.attribs.href;
  }
}
