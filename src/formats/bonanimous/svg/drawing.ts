import type { Element } from 'domhandler';
import { IDENTITY, type Matrix, matrixText, multiply, type Rect } from '../../../rig/geometry.js';
import { withFile } from '../../../support/errors.js';
import { decodeText, refuseLfsPointer } from '../../../support/text.js';
import type { Located, Source } from '../../format.js';
import { attributeMarkup, type Origin } from './attributes.js';
import { References } from './references.js';
import { inlineStyles } from './styles.js';
import { parseLength, parseTransform, quantitiesIn } from './transform.js';
import { childrenOf, descendantsOf, parseSvg } from './xml.js';

const DRAWN = new Set(
  `g defs use path rect circle ellipse line polyline polygon image linearGradient radialGradient stop clipPath mask pattern
  filter feBlend feColorMatrix feComponentTransfer feFuncA feFuncR feFuncG feFuncB feComposite feDiffuseLighting
  feSpecularLighting feDistantLight fePointLight feSpotLight feDisplacementMap feFlood feGaussianBlur feImage feMerge
  feMergeNode feMorphology feOffset feTurbulence`.split(/\s+/),
);
const GROUPS = new Set(['svg', 'a', 'switch', 'symbol']);
const INVISIBLE = new Set(['title', 'desc', 'metadata', 'style', 'marker', 'view']);
const VIEWPORT_ATTRIBUTES = ['x', 'y', 'width', 'height', 'viewBox', 'preserveAspectRatio'];

/** The coordinate system of an element that follows a bone, or that has a transform and holds one that does. */
export interface Space {
  /** An earlier space; -1 for rig space. */
  parent: number;
  transform: Matrix;
  bone?: string;
}

/** An SVG, reduced to what the renderer can draw safely. */
export interface Drawing {
  /** At a number stands the transform of the space with the nth bone. */
  markup: (string | number)[];
  spaces: Space[];
  page: Rect;
}

function viewBoxOf({ attribs }: Element): Rect | undefined {
  const [x, y, width, height] = quantitiesIn(attribs.viewBox ?? '').map(({ value }) => value);
  return width > 0 && height > 0 && Number.isFinite(x + y + width + height) ? { x, y, width, height } : undefined;
}

/** From the view box of a symbol or inner `<svg>` to the rectangle that `placement` gives it. */
function viewportMatrix(element: Element, placement: Record<string, string>, page: Rect): Matrix {
  const box = viewBoxOf(element);
  if (!box) return IDENTITY;
  const width = parseLength(placement.width ?? element.attribs.width) ?? page.width;
  const height = parseLength(placement.height ?? element.attribs.height) ?? page.height;
  const aspect = element.attribs.preserveAspectRatio ?? '';
  const uniform = (aspect.includes('slice') ? Math.max : Math.min)(width / box.width, height / box.height);
  const [a, d] = aspect.includes('none') ? [width / box.width, height / box.height] : [uniform, uniform];
  const share = (axis: string): number =>
    aspect.includes(`${axis}Min`) ? 0 : 0.5 + Number(aspect.includes(`${axis}Max`)) / 2;
  return {
    a,
    b: 0,
    c: 0,
    d,
    x: (width - a * box.width) * share('x') - a * box.x,
    y: (height - d * box.height) * share('Y') - d * box.y,
  };
}

class DrawingWriter {
  readonly drawing: Drawing;
  private readonly references: References;
  /** The elements that follow bones, and their ancestors. */
  private readonly moving = new Set<Element>();
  private readonly boneOf = new Map<Element, string>();
  private boneCount = 0;

  constructor(
    private readonly root: Element,
    bones: Set<string>,
    private readonly origin: Origin,
  ) {
    const elements = descendantsOf(root);
    inlineStyles(elements, origin.source.warn);
    this.references = new References(elements);
    this.references.checkExpansion(root);
    for (const element of elements) if (element.name.endsWith('Gradient')) this.references.completeGradient(element);
    for (const bone of bones) {
      const element = this.references.named(bone);
      if (element) this.boneOf.set(element, bone);
      for (let level = element; level; level = (level.parent as Element | null) ?? undefined) this.moving.add(level);
    }
    const size = { width: parseLength(root.attribs.width) || 300, height: parseLength(root.attribs.height) || 150 };
    this.drawing = { markup: [], spaces: [], page: viewBoxOf(root) ?? { x: 0, y: 0, ...size } };
    this.write(root, -1);
  }

  private emit(...pieces: (string | number)[]): void {
    const { markup } = this.drawing;
    for (const piece of pieces) {
      if (typeof piece === 'string' && typeof markup.at(-1) === 'string') markup[markup.length - 1] += piece;
      else markup.push(piece);
    }
  }

  /** Symbols and inner `<svg>`s become groups, so their viewports become transforms. */
  private placementOf(element: Element): Matrix {
    const { attribs } = element;
    const inner = element.name === 'use' ? this.references.target(attribs.href) : element;
    const opensViewport =
      element.name === 'use' ? inner?.name === 'symbol' : element.name === 'svg' && element !== this.root;
    if (!inner || !opensViewport) return IDENTITY;
    const corner = { ...IDENTITY, x: parseLength(attribs.x) ?? 0, y: parseLength(attribs.y) ?? 0 };
    return multiply(corner, viewportMatrix(inner, attribs, this.drawing.page));
  }

  private write(element: Element, parentSpace: number): void {
    const name = GROUPS.has(element.name) ? 'g' : element.name;
    if (!DRAWN.has(name)) {
      if (!INVISIBLE.has(name))
        this.origin.source.warn(`the SVG's <${name}> is not drawn${name === 'text' ? ': convert it to paths' : ''}`);
      return;
    }
    const placement = this.placementOf(element);
    const { transform: own, ...attributes } = element.attribs;
    if (name !== element.name || placement !== IDENTITY) for (const key of VIEWPORT_ATTRIBUTES) delete attributes[key];
    const transform = multiply(parseTransform(own), placement);
    const isTransformed = own !== undefined || placement !== IDENTITY;
    const bone = this.boneOf.get(element);
    const opensSpace = bone !== undefined || (isTransformed && this.moving.has(element));
    const space = opensSpace ? this.drawing.spaces.push({ parent: parentSpace, transform, bone }) - 1 : parentSpace;

    // A symbol is drawn only through a reference.
    this.emit(
      element.name === 'symbol' ? '<defs>' : '',
      `<${name}${attributeMarkup(element, attributes, this.origin)}`,
    );
    if (bone !== undefined) this.emit(' transform="', this.boneCount++, '"');
    else if (isTransformed) this.emit(` transform="${matrixText(transform)}"`);
    this.emit('>');
    const children = childrenOf(element);
    const chosen =
      element.name === 'switch' ? children.filter((child) => child.name !== 'foreignObject').slice(0, 1) : children;
    for (const child of chosen) this.write(child, space);
    this.emit(`</${name}>`, element.name === 'symbol' ? '</defs>' : '');
  }
}

/** `bones` are the ids of the elements that move. */
export function readDrawing(file: Located, bones: Set<string>, source: Source): Drawing {
  try {
    const bytes = file.folder.read(file.path);
    refuseLfsPointer(bytes);
    return new DrawingWriter(parseSvg(decodeText(bytes)), bones, { file, source, embedded: { pixels: 0, bytes: 0 } })
      .drawing;
  } catch (error) {
    throw withFile(error, file.folder.label(file.path));
  }
}
