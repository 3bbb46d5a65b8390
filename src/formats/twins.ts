import { foldName } from '../support/names.js';
import type { Format } from './format.js';
import { FORMATS } from './list.js';

/** The paths, folded, at which `format` would have a preferred form of this file. */
function preferredPaths(folded: string, { twinEndings = [] }: Format): string[] {
  const [ending] = twinEndings.filter((one) => folded.endsWith(one)).sort((one, other) => other.length - one.length);
  if (ending === undefined) return [];
  return twinEndings.slice(0, twinEndings.indexOf(ending)).map((better) => folded.slice(0, -ending.length) + better);
}

/**
 * Of main files that hold one skeleton in several forms, keeps the preferred form. `formatAt` is asked only where
 * names match. A broken file has no format, and still counts as a twin, so that a stale form does not stand in for it.
 */
export function dropTwins<Item>(
  items: Item[],
  pathOf: (item: Item) => string,
  formatAt: (path: string) => Format | undefined,
): Item[] {
  const paths = new Map(items.map((item) => [foldName(pathOf(item)), pathOf(item)]));
  const yields = (path: string, format: Format): boolean =>
    preferredPaths(foldName(path), format)
      .flatMap((folded) => paths.get(folded) ?? [])
      .some((twin) => [path, twin].every((file) => (formatAt(file) ?? format) === format));
  return items.filter((item) => !FORMATS.some((format) => yields(pathOf(item), format)));
}
