import { colord } from 'colord';
import type { Element } from 'domhandler';
import { matrixText } from '../../../rig/geometry.js';
import { quote } from '../../../support/errors.js';
import { readImage } from '../../../support/image.js';
import { enforce } from '../../../support/limits.js';
import { escapeXml } from '../../../support/xml.js';
import type { FileLocation, Source } from '../../format.js';
import { urlIn } from './references.js';
import { parseTransform } from './transform.js';

const COLOR_ATTRIBUTES = new Set(['fill', 'stroke', 'color', 'stop-color', 'flood-color', 'lighting-color']);
const IGNORED_ATTRIBUTES = /^(style|class|on.*|--.*|data-.*|xmlns|font.*|animation.*)$/;

/** Properties that the renderer lacks, with the values at which they change nothing. */
const UNSUPPORTED = new Map([
  ['mix-blend-mode', /^normal$/],
  ['paint-order', /^(normal|fill( stroke)?( markers)?|markers fill stroke|fill markers stroke)$/],
  ['vector-effect', /^none$/],
  ['transform-origin', /^0(px)? 0(px)?$/],
  ['marker', /^none$/],
  ['marker-start', /^none$/],
  ['marker-mid', /^none$/],
  ['marker-end', /^none$/],
  ['filter', /^(none$|url\()/],
  ['clip-path', /^(none$|url\()/],
]);

/** The SVG's file, and the rig that it belongs to. */
export interface SvgContext {
  file: FileLocation;
  source: Source;
  /** The running totals of the embedded images, checked against the limits. */
  embedded: { pixels: number; bytes: number };
}

function decodePath(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

/** Validates an image and returns it as a data URL, so that the renderer has nothing to fetch. */
function embedImage(url: string, { file, source, embedded }: SvgContext): string | undefined {
  const { folder } = file;
  const inline = /^data:image\/(?:png|jpe?g|webp);base64,(.*)$/is.exec(url.trim())?.[1];
  const path = /^[a-z]+:|\.svg$/i.test(url) ? undefined : folder.find(decodePath(url));
  const bytes = inline === undefined ? path !== undefined && folder.read(path) : Buffer.from(inline, 'base64');
  if (!bytes) {
    source.warn(
      `the SVG's image ${quote(url.slice(0, 60))} is not drawn: it must be a PNG, JPEG or WebP, embedded or in the rig's folder`,
    );
    return undefined;
  }
  const image = readImage(bytes, folder.label(path ?? file.path), source.limits);
  embedded.pixels += image.width * image.height;
  embedded.bytes += image.bytes.length;
  enforce(source.limits, 'imagePixels', embedded.pixels);
  enforce(source.limits, 'fileBytes', embedded.bytes);
  return `data:image/png;base64,${Buffer.from(image.bytes).toString('base64')}`;
}

function sanitiseValue(element: Element, name: string, value: string, context: SvgContext): string | undefined {
  const { warn } = context.source;
  if (name === 'href' && /image$/i.test(element.name) && !value.startsWith('#')) return embedImage(value, context);
  const url = name === 'href' ? value : urlIn(value);
  if (url?.startsWith('#')) return name === 'href' ? url : `url(${url})`;
  if (url !== undefined) {
    if (element.name !== 'a') warn(`the SVG's reference to ${quote(url.slice(0, 60))} is not followed`);
    return name === 'fill' || name === 'stroke' ? 'none' : undefined;
  }
  if (/^(gradientT|patternT|t)ransform$/.test(name)) return matrixText(parseTransform(value));
  if (!COLOR_ATTRIBUTES.has(name)) return value;
  if (value === 'transparent') return 'rgba(0,0,0,0)';
  const color = colord(value);
  return color.isValid() ? color.toRgbString() : value;
}

/** Serialises the attributes, sanitised and converted to the syntax that the renderer understands. */
export function attributeMarkup(element: Element, attributes: Record<string, string>, context: SvgContext): string {
  let markup = '';
  for (const [name, given] of Object.entries(attributes)) {
    if (IGNORED_ATTRIBUTES.test(name) || !/^[a-z][\w-]*$/i.test(name)) continue;
    if (UNSUPPORTED.get(name)?.test(given.trim()) === false) {
      context.source.warn(`the SVG's ${name} ${quote(given)} is not drawn`);
      continue;
    }
    const value = sanitiseValue(element, name, given.trim(), context);
    if (value !== undefined)
      markup += ` ${name === 'href' ? 'xlink:href' : name}="${escapeXml(value.replace(/[\t\n\r]/g, ' '))}"`;
  }
  return markup;
}
