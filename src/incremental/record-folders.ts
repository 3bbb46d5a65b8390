import fs from 'node:fs';
import path from 'node:path';
import { SKIPPED_FOLDERS } from '../batch/list-files.js';
import { RECORDS_FOLDER } from '../output/record.js';

function subfoldersOf(folder: string): string[] {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort();
  } catch {
    return [];
  }
}

/** The folders in and below `top` that hold records, the nearest first. No more than `maxFolders` are looked into. */
export function findRecordFolders(top: string, maxFolders = Infinity): string[] {
  const [folders, found] = [[top], [] as string[]];
  for (let index = 0; index < Math.min(folders.length, maxFolders); index++) {
    for (const name of subfoldersOf(folders[index])) {
      if (name === RECORDS_FOLDER) found.push(folders[index]);
      else if (!SKIPPED_FOLDERS.test(name)) folders.push(path.join(folders[index], name));
    }
  }
  return found;
}
