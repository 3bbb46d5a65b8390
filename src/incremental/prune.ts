import fs from 'node:fs';
import path from 'node:path';
import { fileError, retryWhileBusy } from '../output/file-errors.js';
import { isRemovable } from '../output/ownership.js';
import { fileIdentity, lstatOf } from '../output/paths.js';
import { pathsInOptions } from '../output/source-files.js';
import type { RigbakeError } from '../support/errors.js';
import { isWithin } from '../support/files.js';
import type { Cache, EarlierOutput, Entry } from './cache.js';
import { findObsolete } from './obsolete.js';
import type { Plan } from './plan.js';

export interface Pruned {
  /** In a check, the files that a build would remove. */
  removed: string[];
  warnings: string[];
  errors: RigbakeError[];
}

function identitiesOf(files: string[]): Set<string | undefined> {
  return new Set(files.flatMap((file) => fileIdentity(file) ?? []));
}

/** Every file that a task reads or writes, or that an entry which stays has written. */
function filesInUse(plan: Plan, cache: Cache, obsolete: Map<string, Entry>): string[] {
  const taskIds = new Set(plan.tasks.map(({ id }) => id));
  const staying = [...cache.entries].filter(([id]) => !obsolete.has(id));
  return [
    ...staying
      .flatMap(([id, { inputs, outputs }]) => (taskIds.has(id) ? [...inputs, ...outputs] : outputs))
      .map(([file]) => cache.absolute(file)),
    ...plan.tasks.map(({ task }) => task.input.file),
    ...plan.jobs.flatMap(({ settings }) => pathsInOptions(settings)),
  ];
}

/** Also removes the sub-folders that this leaves empty. */
function remove({ file, out }: EarlierOutput): void {
  retryWhileBusy(() => fs.rmSync(file, { force: true }));
  for (
    let folder = path.dirname(file);
    folder !== out && lstatOf(folder)?.isDirectory();
    folder = path.dirname(folder)
  ) {
    try {
      fs.rmdirSync(folder);
    } catch {
      return;
    }
  }
}

/** Removes the outputs that no job makes any more. An entry is forgotten only once all its files are dealt with. */
export async function prune(plan: Plan, cache: Cache, isCheck: boolean): Promise<Pruned> {
  const { entries, errors, isContested } = await findObsolete(plan, cache, isCheck);
  const inUse = identitiesOf(entries.size > 0 ? filesInUse(plan, cache, entries) : []);
  const [removed, edited] = [new Set<string>(), new Set<string>()];
  for (const [id, entry] of entries) {
    // Through a new link, an output's path may lead to the very source that it was copied from.
    const sources = identitiesOf(entry.inputs.map(([file]) => cache.absolute(file)));
    let isDone = true;
    for (const output of cache.outputsOf(entry)) {
      const { file, out } = output;
      const identity = fileIdentity(file);
      if (!lstatOf(file) || !isWithin(out, file) || inUse.has(identity) || sources.has(identity)) continue;
      try {
        if (isContested(file)) isDone = false;
        else if (isRemovable(output)) {
          if (!isCheck) remove(output);
          removed.add(file);
        } else if (lstatOf(file)) edited.add(file);
      } catch (error) {
        isDone = false;
        errors.push(fileError(error, path.relative('.', file), 'removed'));
      }
    }
    if (isDone && !isCheck) cache.forget(id);
  }
  const warnings = [...edited]
    .filter((file) => !removed.has(file))
    .map((file) => `${path.relative('.', file)}: no job makes it any more, but it was edited or replaced, so it stays`);
  return { removed: [...removed], warnings, errors };
}
