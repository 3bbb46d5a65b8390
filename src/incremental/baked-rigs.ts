import path from 'node:path';
import { type Job, skipsOwnOutput } from '../batch/jobs.js';
import type { SkipTest } from '../batch/list-files.js';
import { mainFileOf, type Task } from '../commands/command.js';
import { binaryNameOf } from '../formats/spine/file-names.js';
import { contains, fileKey, lstatOf } from '../output/paths.js';
import { outputsOf } from '../output/record.js';
import type { ProjectRecords } from './project-records.js';

/** The endings of the forms that `bake-ik` may write as JSON. */
const CONVERTED_ENDING = /(\.(json|xml|dbbin|skel))?(\.(bytes|txt))?$/i;

/** Tells the rigs that a config's `bake-ik` jobs write from its sources, whether or not they are written yet. */
export class BakedRigs {
  private readonly writers = new Map<string, Task>();
  private readonly outs: string[];

  constructor(
    tasks: Task[],
    private readonly records: ProjectRecords,
  ) {
    this.outs = records.config.jobs.filter(({ command }) => command === 'bake-ik').map(({ settings }) => settings.out);
    for (const task of tasks) for (const file of this.pathsFrom(task)) this.writers.set(fileKey(file), task);
  }

  /** The paths at which a task may write a rig's main file. */
  pathsFrom(task: Task): string[] {
    const { command, rigs, folder, fileName } = task;
    if (command !== 'bake-ik') return [];
    const expected = rigs.flatMap(({ input, settings }) => {
      const name = path.basename(input.file);
      if (input.isFolder) return [`${input.name}.skf`];
      return [name, name.replace(CONVERTED_ENDING, '.json'), ...(settings.binary ? [binaryNameOf(name)] : [])];
    });
    const paths = (fileName === undefined ? expected : [fileName]).map((name) => path.resolve(folder, name));
    return [...paths, ...(this.lastOutputs(task) ?? [])];
  }

  /** The source that a rig was baked from, through any number of jobs. A source is its own origin. */
  originOf(file: string): string {
    const passed = new Set<Task>();
    let origin = file;
    for (let writer = this.writerOf(origin); writer && !passed.has(writer); writer = this.writerOf(origin)) {
      passed.add(writer);
      origin = mainFileOf(writer);
    }
    return origin;
  }

  /** Whether a `bake-ik` job wrote this rig, and is about to remove it. */
  isOrphan(file: string): boolean {
    if (!this.outs.some((out) => contains(out, file))) return false;
    const writer = this.writerOf(file);
    if (writer && this.lastOutputs(writer)?.some((output) => fileKey(output) === fileKey(file)) !== false) return false;
    return this.records.listing(file).some((recorded) => !lstatOf(file) || this.records.isRemovable(recorded));
  }

  /** A search passes over this config's baked rigs, unless its input lies in the folder that they were baked into. */
  skipsFor(job: Job, input: string): SkipTest {
    const isOwnFolder = skipsOwnOutput(job, input);
    const outs = this.outs.filter((out) => !contains(out, input));
    return (file) => {
      if (isOwnFolder(file)) return true;
      if (this.writerOf(file) && outs.some((out) => contains(out, file))) return !this.isKnownSource(file);
      return this.records
        .listing(file)
        .some((recorded) => !contains(recorded.stored.out, input) && this.records.isRemovable(recorded));
    };
  }

  private lastOutputs(task: Task): string[] | undefined {
    const stored = this.records.own.get(this.records.idOf(task));
    return stored && outputsOf(stored).map(([file]) => file);
  }

  private writerOf(file: string): Task | undefined {
    return this.writers.size === 0 ? undefined : this.writers.get(fileKey(file));
  }

  /** A rig that was read before and never written stays a source. The job that would overwrite it then fails. */
  private isKnownSource(file: string): boolean {
    const { records } = this;
    if (records.index.listing(file).length > 0) return false;
    return [...records.own.values()].some((stored) => records.rigsOf(stored).includes(path.resolve(file)));
  }
}
