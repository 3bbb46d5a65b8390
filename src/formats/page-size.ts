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
 * An atlas page at the size that its data declares, which its regions count in. Optimisers and engines' importers
 * resize pages and leave the data alone. A size of 0 declares nothing.
 */
export function atDeclaredSize(page: Image, declared: Size, source: Source): Image {
  const size = { width: Math.round(declared.width), height: Math.round(declared.height) };
  if (size.width <= 0 || size.height <= 0 || (size.width === page.width && size.height === page.height)) return page;
  enforce(source.limits, 'imagePixels', size.width * size.height, `Check the size that the atlas gives ${page.name}`);
  warnOfResizedPage(page, size, source);
  return { ...page, ...size };
}
