import path from 'node:path';
import type { Task } from '../commands/command.js';
import { fileIdentity } from '../output/paths.js';
import { SourceFiles } from '../output/source-files.js';
import { quoteAll } from '../support/errors.js';
import { listFolder } from '../support/files.js';
import { getOrCreate } from '../support/get-or-create.js';
import { foldName } from '../support/names.js';
import { RigLoader } from './rig-loader.js';

/** An earlier bake may have had another --image-format. */
const PAGE_EXTENSIONS = ['png', 'webp', 'ktx2'];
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
    const listing = getOrCreate(this.listings, folder, () =>
      listFolder(folder).map((name) => ({ name, folded: foldName(name) })),
    );
    const pattern = patternOf(part, rest.length === 0 ? ending : '');
    const matches = listing.filter(({ folded }) => pattern.test(folded)).map(({ name }) => path.join(folder, name));
    return rest.length === 0 ? matches : matches.flatMap((match) => this.filesOf(match, rest, ending));
  }
}

/** One warning for each rig whose earlier pages or frames lie beside the new ones. `all` are the run's tasks. */
export async function olderFileWarnings(bakes: NumberedFiles[], all: Task[]): Promise<string[]> {
  const finder = new SeriesFinder();
  const sources = new SourceFiles(all, (rig) => new RigLoader([]).loadAhead(rig));
  const written = new Set(bakes.flatMap(({ outputs }) => outputs));
  let writtenIdentities: Set<string | undefined> | undefined;
  const isOlder = async (file: string): Promise<boolean> => {
    if (written.has(file)) return false;
    writtenIdentities ??= new Set([...written].map(fileIdentity));
    return !writtenIdentities.has(fileIdentity(file)) && (await sources.rigsUsing(file)).length === 0;
  };
  const warnings: string[] = [];
  for (const { task, outputs, series = [] } of bakes) {
    const extensions = new Set([...PAGE_EXTENSIONS, ...outputs.map((file) => path.extname(file).slice(1))]);
    const ending = `\\.(${[...extensions].join('|')})`;
    const files = series.flatMap((name) => finder.filesOf(path.resolve(task.folder), name.split('/'), ending));
    const older: string[] = [];
    for (const file of new Set(files.sort())) if (await isOlder(file)) older.push(path.relative(task.folder, file));
    if (older.length === 0) continue;
    const remedy = 'remove them, or use `rigbake build`, which removes its own';
    warnings.push(`${task.input.file}: older files of it remain in ${task.folder}: ${quoteAll(older)}; ${remedy}`);
  }
  return warnings;
}
