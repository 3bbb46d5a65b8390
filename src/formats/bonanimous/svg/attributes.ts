import { colord } from 'colord';
import type { Element } from 'domhandler';
import { matrixText } from '../../../rig/geometry.js';
import { quote } from '../../../support/errors.js';
import { readImage } from '../../../support/image.js';
import { enforce } from '../../../support/limits.js';
import { escapeXml } from '../../../support/xml.js';
import type { Located, Source } from '../../format.js';
import { urlIn } from './references.js';
import { parseTransform } from './transform.js';

const COLORS = new Set(['fill', 'stroke', 'color', 'stop-color', 'flood-color', 'lighting-color']);
const LEFT_OUT = /^(style|class|on.*|--.*|data-.*|xmlns|font.*|animation.*)$/;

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

/** Where an SVG lies, and the rig that it belongs to. */
export interface Origin {
  file: Located;
  source: Source;
  /** What its images add up to so far. */
  embedded: { pixels: number; bytes: number };
}

function decodePath(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** A checked picture as a data URL, so that the renderer has nothing to fetch. */
function embedImage(address: string, { file, source, embedded }: Origin): string | undefined {
  const { folder } = file;
  const inline = /^data:image\/(?:png|jpe?g|webp);base64,(.*)$/is.exec(address.trim())?.[1];
  const path = /^[a-z]+:|\.svg$/i.test(address) ? undefined : folder.find(decodePath(address));
  const bytes = inline === undefined ? path !== undefined && folder.read(path) : Buffer.from(inline, 'base64');
  if (!bytes) {
    source.warn(
      `the SVG's image ${quote(address.slice(0, 60))} is not drawn: it must be a PNG, JPEG or WebP, embedded or in the rig's folder`,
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

function cleanValue(element: Element, name: string, value: string, origin: Origin): string | undefined {
  const { warn } = origin.source;
  if (name === 'href' && /image$/i.test(element.name) && !value.startsWith('#')) return embedImage(value, origin);
  const address = name === 'href' ? value : urlIn(value);
  if (address?.startsWith('#')) return name === 'href' ? address : `url(${address})`;
  if (address !== undefined) {
    if (element.name !== 'a') warn(`the SVG's reference to ${quote(address.slice(0, 60))} is not followed`);
    return name === 'fill' || name === 'stroke' ? 'none' : undefined;
  }
  if (/^(gradientT|patternT|t)ransform$/.test(name)) return matrixText(parseTransform(value));
  if (!COLORS.has(name)) return value;
  if (value === 'transparent') return 'rgba(0,0,0,0)';
  const color = colord(value);
  return color.isValid() ? color.toRgbString() : value;
}

/** The attributes as markup, safe and in the forms that the renderer understands. */
export function attributeMarkup(element: Element, attributes: Record<string, string>, origin: Origin): string {
  let markup = '';
  for (const [name, given] of Object.entries(attributes)) {
    if (LEFT_OUT.test(name) || !/^[a-z][\w-]*$/i.test(name)) continue;
    if (UNSUPPORTED.get(name)?.test(given.trim()) === false) {
      origin.source.warn(`the SVG's ${name} ${quote(given)} is not drawn`);
      continue;
    }
    const value = cleanValue(element, name, given.trim(), origin);
    if (value !== undefined)
      markup += ` ${name === 'href' ? 'xlink:href' : name}="${escapeXml(value.replace(/[\t\n\r]/g, ' '))}"`;
  }
  return markup;
}
