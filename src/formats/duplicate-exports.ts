import { foldName } from '../support/names.js';
import type { Format } from './format.js';
import { FORMATS } from './list.js';

/** The case-folded paths of the exports that `format` prefers to this file. */
function preferredPaths(folded: string, { exportSuffixes = [] }: Format): string[] {
  const [suffix] = exportSuffixes.filter((one) => folded.endsWith(one)).sort((one, other) => other.length - one.length);
  if (suffix === undefined) return [];
  return exportSuffixes
    .slice(0, exportSuffixes.indexOf(suffix))
    .map((better) => folded.slice(0, -suffix.length) + better);
}

/**
 * Keeps only the preferred export of a skeleton that exists in several, such as JSON and binary. `formatAt` is called
 * only for files with matching names. A broken file has no format but still counts as an export, so that a stale one is
 * not silently baked in its place.
 */
export function dropDuplicateExports<Item>(
  items: Item[],
  pathOf: (item: Item) => string,
  formatAt: (path: string) => Format | undefined,
): Item[] {
  const paths = new Map(items.map((item) => [foldName(pathOf(item)), pathOf(item)]));
  const isSuperseded = (path: string, format: Format): boolean =>
    preferredPaths(foldName(path), format)
      .flatMap((folded) => paths.get(folded) ?? [])
      .some((duplicate) => [path, duplicate].every((file) => (formatAt(file) ?? format) === format));
  return items.filter((item) => !FORMATS.some((format) => isSuperseded(pathOf(item), format)));
}
