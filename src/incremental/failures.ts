import path from 'node:path';
import type { RigResult } from '../batch/report.js';
import { rigResultsOf, type TaskResult } from '../batch/task-result.js';
import { pathsInOptions } from '../options/paths.js';
import { statusOf } from '../output/fingerprints.js';
import { listFolder, statOf } from '../support/files.js';
import { type Dependencies, DependencyCheck, dependenciesOf, pathsOf } from './dependencies.js';

interface Failure {
  results: RigResult[];
  dependencies: Required<Dependencies>;
  /** Saving one of these files, even unchanged, causes a retry. */
  files: string[];
  statuses: string;
  /** A file that comes or goes in this folder may have cleared the way. */
  outputFolder: string;
  outputNames: string;
}

function statusesOf(files: string[]): string {
  return files.map(statusOf).join(' ');
}

function visibleNames(folder: string): string {
  return listFolder(folder)
    .filter((name) => !name.startsWith('.'))
    .join('/');
}

/** The tasks that failed while a config is watched, so that none is tried again until something that it uses changes. */
export class Failures {
  private readonly byId = new Map<string, Failure>();
  private readonly base: string;

  constructor(private readonly configFile: string) {
    this.base = path.resolve(path.dirname(configFile));
  }

  note(id: string, result: TaskResult): void {
    const { task, accessLogs, error } = result;
    const named = [
      this.configFile,
      error?.file ?? [],
      task.rigs.flatMap(({ input, settings }) => [input.file, ...pathsInOptions(settings)]),
      accessLogs.flatMap((accessLog) => accessLog.parts()),
    ];
    const files = named.flat().filter((file) => !statOf(file)?.isDirectory());
    this.byId.set(id, {
      results: rigResultsOf(result),
      dependencies: dependenciesOf(accessLogs, this.base),
      files,
      statuses: statusesOf(files),
      outputFolder: task.folder,
      outputNames: visibleNames(task.folder),
    });
  }

  /** Forgets the failures that may not happen again. */
  expire(): void {
    const check = new DependencyCheck(this.base);
    for (const [id, { dependencies, files, statuses, outputFolder, outputNames }] of this.byId) {
      const stillFails =
        statusesOf(files) === statuses &&
        visibleNames(outputFolder) === outputNames &&
        check.verify(dependencies.inputs) !== undefined &&
        check.findsTheSame(dependencies.search);
      if (!stillFails) this.byId.delete(id);
    }
  }

  resultsOf(id: string): RigResult[] | undefined {
    return this.byId.get(id)?.results;
  }

  /** The files and folders in which a change could cure a failure. */
  paths(): string[] {
    return [...this.byId.values()].flatMap(({ dependencies, files, outputFolder }) => [
      ...pathsOf(dependencies, this.base),
      ...files,
      outputFolder,
    ]);
  }

  /** Changes when a file of a failing rig is saved. */
  version(): string {
    return [...this.byId.values()]
      .map(({ statuses }) => statuses)
      .sort()
      .join('\n');
  }
}
