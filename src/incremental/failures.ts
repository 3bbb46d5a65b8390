import path from 'node:path';
import type { Bake } from '../batch/bake-tasks.js';
import { type RigResult, resultOf } from '../batch/report.js';
import { partsOf, pathsInOptions } from '../output/source-files.js';
import { statusOf } from '../output/stamps.js';
import { listFolder, statOf } from '../support/files.js';
import { type Dependencies, DependencyCheck, dependenciesOf, pathsOf } from './dependencies.js';

interface Failure {
  result: RigResult;
  dependencies: Dependencies;
  /** Saving one of these, even unchanged, asks for another try. */
  files: string[];
  statuses: string;
  /** A change of its names may have cleared the way. */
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

  note(id: string, { task, accessLog, warnings, error }: Bake): void {
    if (!error) return;
    const named = [
      this.configFile,
      task.input.file,
      error.file ?? [],
      pathsInOptions(task.settings),
      partsOf(accessLog),
    ];
    const files = named.flat().filter((file) => !statOf(file)?.isDirectory());
    this.byId.set(id, {
      result: resultOf(task.input.file, 'failed', { warnings, error }),
      dependencies: dependenciesOf(accessLog, this.base),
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
      const stands =
        statusesOf(files) === statuses &&
        visibleNames(outputFolder) === outputNames &&
        check.areUnchanged(dependencies.inputs) &&
        check.findsTheSame(dependencies);
      if (!stands) this.byId.delete(id);
    }
  }

  resultOf(id: string): RigResult | undefined {
    return this.byId.get(id)?.result;
  }

  /** Where a change could end a failure. */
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
