import type { Element } from 'domhandler';
import { IDENTITY, type Matrix, matrixText, multiply, type Rect } from '../../../rig/geometry.js';
import { withFile } from '../../../support/errors.js';
import { decodeText, refuseLfsPointer } from '../../../support/text.js';
import type { FileLocation, Source } from '../../format.js';
import { attributeMarkup, type SvgContext } from './attributes.js';
import { References } from './references.js';
import { inlineStyles } from './styles.js';
import { parseLength, parseTransform, quantitiesIn } from './transform.js';
import { childrenOf, descendantsOf, parseSvg } from './xml.js';

const SUPPORTED_ELEMENTS = new Set(
  `g defs use path rect circle ellipse line polyline polygon image linearGradient radialGradient stop clipPath mask pattern
  filter feBlend feColorMatrix feComponentTransfer feFuncA feFuncR feFuncG feFuncB feComposite feDiffuseLighting
  feSpecularLighting feDistantLight fePointLight feSpotLight feDisplacementMap feFlood feGaussianBlur feImage feMerge
  feMergeNode feMorphology feOffset feTurbulence`.split(/\s+/),
);
const GROUP_ELEMENTS = new Set(['svg', 'a', 'switch', 'symbol']);
const NON_RENDERED_ELEMENTS = new Set(['title', 'desc', 'metadata', 'style', 'marker', 'view']);
const VIEWPORT_ATTRIBUTES = ['x', 'y', 'width', 'height', 'viewBox', 'preserveAspectRatio'];

/** The coordinate system of an element that follows a bone, or of a transformed ancestor of such an element. */
export interface CoordinateSpace {
  /** The index of an earlier space; -1 for rig space. */
  parent: number;
  transform: Matrix;
  bone?: string;
}

/** An SVG, reduced to what the renderer can draw safely. */
export interface Drawing {
  /** SVG text with placeholders. A number n stands for the transform of the nth space that has a bone. */
  markup: (string | number)[];
  spaces: CoordinateSpace[];
  viewBox: Rect;
}

function viewBoxOf({ attribs }: Element): Rect | undefined {
  const [x, y, width, height] = quantitiesIn(attribs.viewBox ?? '').map(({ value }) => value);
  return width > 0 && height > 0 && Number.isFinite(x + y + width + height) ? { x, y, width, height } : undefined;
}

/** Maps the view box of a symbol or inner `<svg>` to its viewport, whose size is in the `viewport` attributes. */
function viewportMatrix(element: Element, viewport: Record<string, string>, rootViewBox: Rect): Matrix {
  const box = viewBoxOf(element);
  if (!box) return IDENTITY;
  const width = parseLength(viewport.width ?? element.attribs.width) ?? rootViewBox.width;
  const height = parseLength(viewport.height ?? element.attribs.height) ?? rootViewBox.height;
  const aspect = element.attribs.preserveAspectRatio ?? '';
  const uniform = (aspect.includes('slice') ? Math.max : Math.min)(width / box.width, height / box.height);
  const [a, d] = aspect.includes('none') ? [width / box.width, height / box.height] : [uniform, uniform];
  const alignment = (axis: string): number =>
    aspect.includes(`${axis}Min`) ? 0 : 0.5 + Number(aspect.includes(`${axis}Max`)) / 2;
  return {
    a,
    b: 0,
    c: 0,
    d,
    x: (width - a * box.width) * alignment('x') - a * box.x,
    y: (height - d * box.height) * alignment('Y') - d * box.y,
  };
}

class DrawingWriter {
  readonly drawing: Drawing;
  private readonly references: References;
  /** The elements that follow bones, and their ancestors. */
  private readonly boneAncestors = new Set<Element>();
  private readonly boneOf = new Map<Element, string>();
  private boneCount = 0;

  constructor(
    private readonly root: Element,
    bones: Set<string>,
    private readonly context: SvgContext,
  ) {
    const elements = descendantsOf(root);
    inlineStyles(elements, context.source.warn);
    this.references = new References(elements);
    this.references.checkExpansion(root);
    for (const element of elements) if (element.name.endsWith('Gradient')) this.references.completeGradient(element);
    for (const bone of bones) {
      const element = this.references.withId(bone);
      if (element) this.boneOf.set(element, bone);
      for (let level = element; level; level = (level.parent as Element | null) ?? undefined)
        this.boneAncestors.add(level);
    }
    const size = { width: parseLength(root.attribs.width) || 300, height: parseLength(root.attribs.height) || 150 };
    this.drawing = { markup: [], spaces: [], viewBox: viewBoxOf(root) ?? { x: 0, y: 0, ...size } };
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
  private viewportTransformOf(element: Element): Matrix {
    const { attribs } = element;
    const inner = element.name === 'use' ? this.references.target(attribs.href) : element;
    const opensViewport =
      element.name === 'use' ? inner?.name === 'symbol' : element.name === 'svg' && element !== this.root;
    if (!inner || !opensViewport) return IDENTITY;
    const corner = { ...IDENTITY, x: parseLength(attribs.x) ?? 0, y: parseLength(attribs.y) ?? 0 };
    return multiply(corner, viewportMatrix(inner, attribs, this.drawing.viewBox));
  }

  private write(element: Element, parentSpace: number): void {
    const name = GROUP_ELEMENTS.has(element.name) ? 'g' : element.name;
    if (!SUPPORTED_ELEMENTS.has(name)) {
      if (!NON_RENDERED_ELEMENTS.has(name))
        this.context.source.warn(`the SVG's <${name}> is not drawn${name === 'text' ? ': convert it to paths' : ''}`);
      return;
    }
    const viewport = this.viewportTransformOf(element);
    const { transform: own, ...attributes } = element.attribs;
    if (name !== element.name || viewport !== IDENTITY) for (const key of VIEWPORT_ATTRIBUTES) delete attributes[key];
    const transform = multiply(parseTransform(own), viewport);
    const isTransformed = own !== undefined || viewport !== IDENTITY;
    const bone = this.boneOf.get(element);
    const opensSpace = bone !== undefined || (isTransformed && this.boneAncestors.has(element));
    const space = opensSpace ? this.drawing.spaces.push({ parent: parentSpace, transform, bone }) - 1 : parentSpace;

    // A symbol is drawn only through a reference.
    this.emit(
      element.name === 'symbol' ? '<defs>' : '',
      `<${name}${attributeMarkup(element, attributes, this.context)}`,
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
export function readDrawing(file: FileLocation, bones: Set<string>, source: Source): Drawing {
  try {
    const bytes = file.folder.read(file.path);
    refuseLfsPointer(bytes);
    return new DrawingWriter(parseSvg(decodeText(bytes)), bones, { file, source, embedded: { pixels: 0, bytes: 0 } })
      .drawing;
  } catch (error) {
    throw withFile(error, file.folder.label(file.path));
  }
}
