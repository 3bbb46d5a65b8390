import path from 'node:path';
import { RigLoader } from '../batch/rig-loader.js';
import { buildOf, outputFolderOf } from '../batch/task-record.js';
import type { LoadedTask, Task } from '../commands/command.js';
import { pathsInOptions } from '../options/paths.js';
import { resolveHashes, type StoredRecord } from '../output/record.js';
import { packageVersion } from '../support/package.js';
import type { Entry } from './cache.js';
import { DependencyCheck, searchOf } from './dependencies.js';
import type { ProjectRecords } from './project-records.js';

/** Whether each rig has read the very files that the record lists for it. */
function readsRecordedFiles({ rigs }: LoadedTask, { record }: StoredRecord): boolean {
  return rigs.every(({ input, settings, loaded }, index) => {
    // A command may read a file that an option names, such as a palette, which no reader opens.
    const named = new Set(pathsInOptions(settings).map((file) => path.resolve(file)));
    const listed = (files: string[]): string =>
      files
        .filter((file) => !named.has(file))
        .sort()
        .join('\0');
    const sources = resolveHashes(path.dirname(input.file), record.rigs[index]?.sources);
    return listed(loaded.accessLog.parts()) === listed(sources.map(([file]) => file));
  });
}

/** Tells which tasks are up to date, at one moment. */
export class FreshnessCheck {
  private readonly files: DependencyCheck;
  private readonly loader = new RigLoader();

  constructor(private readonly records: ProjectRecords) {
    this.files = new DependencyCheck(records.base);
  }

  /** The task's cache entry as it should now be, or undefined if the task must be baked. */
  async entryIfFresh(task: Task, stored: StoredRecord, isOfThisShard: boolean): Promise<Entry | undefined> {
    const { rigbake, build } = stored.record;
    const { out } = buildOf(this.records.config.file, outputFolderOf(task));
    if (rigbake !== packageVersion() || build?.out !== out) return undefined;
    const known = this.records.entryOf(stored);
    const inputs = this.files.verify(known.inputs);
    const outputs = inputs && this.files.verify(known.outputs);
    if (!inputs || !outputs) return undefined;
    const entry = { ...known, inputs, outputs };
    // With no cache, each shard loads only its own rigs.
    const isConfirmed = entry.search ? this.files.findsTheSame(entry.search) : !isOfThisShard;
    return isConfirmed ? entry : this.confirmByLoading(task, stored, entry);
  }

  /**
   * A new file beside a rig, such as an atlas, may take the place of one that the rig used. It has not, if loading
   * the rig again reads the same files and has nothing new to warn of.
   */
  private async confirmByLoading(task: Task, stored: StoredRecord, entry: Entry): Promise<Entry | undefined> {
    const loadedTask = await this.load(task).catch(() => undefined);
    if (!loadedTask || !readsRecordedFiles(loadedTask, stored)) return undefined;
    const rigs = loadedTask.rigs.map(({ loaded }) => loaded);
    const { warnings = rigs.map((rig) => rig.warnings) } = entry;
    if (!rigs.every((rig, index) => rig.warnings.every((warning) => warnings[index].includes(warning))))
      return undefined;
    const accessLogs = rigs.map(({ accessLog }) => accessLog);
    return { ...entry, search: searchOf(accessLogs, this.records.base), warnings };
  }

  private async load(task: Task): Promise<LoadedTask> {
    const loadedTask = await this.loader.loadTaskAhead(task);
    // `bake-ik` also copies files that no reader needs, and listing its copies reads them.
    if (task.command === 'bake-ik') (await task.getBaker()).copies?.(loadedTask);
    return loadedTask;
  }
}
