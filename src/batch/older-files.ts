// A plain command removes nothing, so it warns of the pages, frames and skeletons that an earlier bake has left.

import path from 'node:path';
import { mainFileOf, type Task } from '../commands/command.js';
import { couldBeMainFile, rigName, withoutDuplicateExports } from '../formats/detect.js';
import { BINARY_NAME, skeletonStem } from '../formats/spine/file-names.js';
import { parentFolderOf } from '../output/names.js';
import { displayPath, isSameFile, sameFileTest } from '../output/paths.js';
import type { RecordIndex } from '../output/record-index.js';
import { RigParts } from '../output/rig-parts.js';
import { filesOfSeries } from '../output/series.js';
import { quoteAll } from '../support/errors.js';
import { listFolder } from '../support/files.js';
import { namesStartingWith } from '../support/folder-listings.js';
import { getOrCreate } from '../support/get-or-create.js';
import { uniqueBy } from '../support/lists.js';
import { foldName } from '../support/names.js';
import { RigLoader } from './rig-loader.js';
import type { TaskResult } from './task-result.js';

/** An earlier bake may have had another --image-format. */
const PAGE_EXTENSIONS = ['png', 'webp', 'ktx2'];

type Written = Pick<TaskResult, 'task' | 'commit' | 'series'>;

/** Whether a file begins with the longer name of a rig beside the task's, as `hero-big-0.png` does beside `hero`. */
function isNamedForSibling(file: string, { rigs: [{ input }] }: Task, list: (folder: string) => string[]): boolean {
  const siblings = namesStartingWith(list(parentFolderOf(input)), input.name);
  return siblings.some((sibling) => {
    const name = foldName(rigName(sibling, undefined) ?? sibling);
    const isOtherRig = name.length > input.name.length && couldBeMainFile(sibling) && sibling !== path.basename(file);
    return isOtherRig && foldName(path.basename(file)).startsWith(`${name}-`);
  });
}

/** Metadata is a page's only if that page's image lies beside it: `hero-2.json` may be the sheet of the rig `hero-2`. */
function withoutLoneMetadata(files: string[]): string[] {
  const stemOf = (file: string): string => file.slice(0, -path.extname(file).length);
  const pages = new Set(files.filter((file) => PAGE_EXTENSIONS.includes(path.extname(file).slice(1))).map(stemOf));
  return files.filter((file) => pages.has(stemOf(file)));
}

/** A search prefers a JSON skeleton to the binary beside it, so an earlier bake as JSON hides a new binary. */
function hiddenBinaryWarnings({ task, commit }: Written, list: (folder: string) => string[]): string[] {
  return (commit?.outputs ?? [])
    .filter((file) => BINARY_NAME.test(file))
    .flatMap((binary) => {
      const folder = path.dirname(binary);
      const siblings = namesStartingWith(list(folder), skeletonStem(path.basename(binary)));
      return siblings
        .map((name) => path.join(folder, name))
        .filter((file) => !withoutDuplicateExports([file, binary], (one) => one).includes(binary))
        .filter((file) => !isSameFile(file, mainFileOf(task)))
        .map(
          (file) =>
            `${mainFileOf(task)}: ${displayPath(file)} lies beside the new binary, and rigbake finds it instead; remove it if it is an earlier bake`,
        );
    });
}

/** One warning for each task whose earlier files lie beside the new ones. `all` are the run's tasks. */
export async function olderFileWarnings(results: Written[], all: Task[], records: RecordIndex): Promise<string[]> {
  const listings = new Map<string, string[]>();
  const list = (folder: string): string[] => getOrCreate(listings, folder, listFolder);
  const loader = new RigLoader();
  const parts = new RigParts(
    all.flatMap(({ rigs }) => rigs),
    (rig) => loader.loadAhead(rig),
  );
  const written = new Set(results.flatMap(({ commit }) => commit?.outputs ?? []));
  let isWritten: ((file: string) => boolean) | undefined;
  const isOlder = async (file: string, task: Task): Promise<boolean> => {
    if (written.has(file) || records.listing(file).length > 0 || isNamedForSibling(file, task, list)) return false;
    isWritten ??= sameFileTest([...written]);
    return !isWritten(file) && (await parts.usersOf(file)).length === 0;
  };
  const warnings = results.flatMap((result) => hiddenBinaryWarnings(result, list));
  for (const { task, commit, series = [] } of results) {
    const ownExtensions = (commit?.outputs ?? []).map((file) => path.extname(file).slice(1));
    const extensions = [...new Set([...PAGE_EXTENSIONS, ...ownExtensions])];
    const files = uniqueBy(series, ({ pattern }) => pattern).flatMap((one) =>
      filesOfSeries(one, path.resolve(task.folder), extensions, list),
    );
    const older: string[] = [];
    for (const file of new Set(withoutLoneMetadata(files).sort()))
      if (await isOlder(file, task)) older.push(path.relative(task.folder, file));
    if (older.length === 0) continue;
    const remedy = 'remove them, or use `rigbake build`, which removes its own';
    warnings.push(`${mainFileOf(task)}: older files of it remain in ${task.folder}: ${quoteAll(older)}; ${remedy}`);
  }
  return warnings;
}
