import path from 'node:path';
import type { Task } from '../commands/command.js';
import { listFolder } from '../formats/support/storage.js';
import { fileIdentity } from '../output/paths.js';
import { foldName } from '../support/names.js';

const LONGEST_LIST = 12;
/** A clip's name stops at a dash, or `hero-?-*` would take the frames of the rig `hero-big` too. */
const WILDCARDS: Record<string, string> = { '*': '\\d+', '?': '[^-]+' };

export interface NumberedFiles {
  task: Task;
  outputs: string[];
  series?: string[];
}

function patternOf(part: string, ending: string): RegExp {
  const source = foldName(part).replace(
    /[^\p{L}\p{N}]/gu,
    (sign) => WILDCARDS[sign] ?? `\\u{${sign.codePointAt(0)?.toString(16)}}`,
  );
  return new RegExp(`^${source}${ending}$`, 'u');
}

/** Looks for the files of series, and lists no folder twice. */
class SeriesFinder {
  private readonly listings = new Map<string, { name: string; folded: string }[]>();

  /** `ending` is a pattern for the extensions. */
  filesOf(folder: string, [part, ...rest]: string[], ending: string): string[] {
    const listing = this.listings.get(folder) ?? listFolder(folder).map((name) => ({ name, folded: foldName(name) }));
    this.listings.set(folder, listing);
    const pattern = patternOf(part, rest.length === 0 ? ending : '');
    const matches = listing.filter(({ folded }) => pattern.test(folded)).map(({ name }) => path.join(folder, name));
    return rest.length === 0 ? matches : matches.flatMap((match) => this.filesOf(match, rest, ending));
  }
}

function listed(files: string[], folder: string): string {
  const shown = files.slice(0, LONGEST_LIST).map((file) => path.relative(folder, file));
  return shown.join(', ') + (files.length > shown.length ? ` and ${files.length - shown.length} more` : '');
}

/** One warning for each rig whose earlier pages or frames lie beside the new ones. */
export function olderFileWarnings(bakes: NumberedFiles[], all: Task[]): string[] {
  const finder = new SeriesFinder();
  const written = new Set(bakes.flatMap(({ outputs }) => outputs));
  let current: Set<string | undefined> | undefined;
  const isOlder = (file: string): boolean => {
    if (written.has(file)) return false;
    current ??= new Set([...written, ...all.map(({ input }) => input.file)].map(fileIdentity));
    return !current.has(fileIdentity(file));
  };
  return bakes.flatMap(({ task, outputs, series = [] }) => {
    const extensions = new Set(['png', 'webp', 'ktx2', ...outputs.map((file) => path.extname(file).slice(1))]);
    const ending = `\\.(${[...extensions].join('|')})`;
    const files = series.flatMap((name) => finder.filesOf(path.resolve(task.folder), name.split('/'), ending));
    const older = [...new Set(files)].filter(isOlder).sort();
    if (older.length === 0) return [];
    return `${task.input.file}: older files of it remain in ${task.folder}: ${listed(older, task.folder)}; remove them, or use \`rigbake build\`, which does`;
  });
}
