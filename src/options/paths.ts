import type { Settings } from './options.js';
import { OPTIONS } from './table.js';

/** The options that name files or folders to read. */
export const PATH_OPTIONS = (Object.keys(OPTIONS) as (keyof typeof OPTIONS)[]).filter(
  (key) => OPTIONS[key].valueType.isPath && key !== 'out',
);

export function pathsInOptions(settings: Settings): string[] {
  return PATH_OPTIONS.flatMap((key) => (settings[key] ?? []) as string | string[]);
}
