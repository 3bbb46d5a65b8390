import fs from 'node:fs';
import path from 'node:path';
import { SKIPPED_FOLDERS } from '../batch/list-files.js';
import { RECORDS_FOLDER } from '../output/record.js';

/** A config may lie at the top of a huge repository, so the search ends after this many folders. */
const MOST_FOLDERS = 2000;

function subfoldersOf(folder: string): string[] {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort();
  } catch {
    return [];
  }
}

/**
 * The folders below `base` that hold records, the nearest first. This finds the outputs of a job that has left the
 * config, even with no cache.
 */
export function findRecordFolders(base: string): string[] {
  const [folders, found] = [[base], [] as string[]];
  for (let index = 0; index < Math.min(folders.length, MOST_FOLDERS); index++) {
    for (const name of subfoldersOf(folders[index])) {
      if (name === RECORDS_FOLDER) found.push(folders[index]);
      else if (!SKIPPED_FOLDERS.test(name)) folders.push(path.join(folders[index], name));
    }
  }
  return found;
}
