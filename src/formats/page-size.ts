import type { Image } from '../rig/attachments.js';
import type { Size } from '../rig/geometry.js';
import { quote } from '../support/errors.js';
import { enforce } from '../support/limits.js';
import type { Source } from './format.js';

export function warnOfResizedPage({ name, width, height }: Image, declared: Size, source: Source): void {
  source.warn(
    `the atlas page ${quote(name)} is ${width}x${height}, but its data declares ${Math.round(declared.width)}x${Math.round(declared.height)}; it is scaled to fit`,
  );
}

/**
 * Gives an atlas page the size that its data declares, since region coordinates refer to that size. Image optimisers
 * and engines' importers resize pages without updating the data. A declared size of 0 is ignored.
 */
export function atDeclaredSize(page: Image, declared: Size, source: Source): Image {
  const size = { width: Math.round(declared.width), height: Math.round(declared.height) };
  if (size.width <= 0 || size.height <= 0 || (size.width === page.width && size.height === page.height)) return page;
  enforce(source.limits, 'imagePixels', size.width * size.height, `Check the size that the atlas gives ${page.name}`);
  warnOfResizedPage(page, size, source);
  return { ...page, ...size };
}
