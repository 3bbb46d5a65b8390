import path from 'node:path';
import { type Job, skipsOwnOutput } from '../batch/jobs.js';
import type { SkipTest } from '../batch/list-files.js';
import type { Task } from '../commands/command.js';
import { isOwnOutput, isRemovable } from '../output/ownership.js';
import { contains, fileKey, lstatOf, portablePath } from '../output/paths.js';
import type { Cache } from './cache.js';
import { taskId } from './task-id.js';

/** The endings of the forms that `bake-ik` may write as JSON. */
const CONVERTED_ENDING = /(\.(json|xml|dbbin|skel))?(\.(bytes|txt))?$/i;

/** Tells the rigs that a config's `bake-ik` jobs write from its sources, whether or not they are written yet. */
export class BakedRigs {
  private readonly writers = new Map<string, Task>();
  private readonly outs: string[];

  constructor(
    jobs: Job[],
    tasks: Task[],
    private readonly cache: Cache,
  ) {
    this.outs = jobs.filter(({ command }) => command === 'bake-ik').map(({ settings }) => settings.out);
    for (const task of tasks) for (const file of this.pathsFrom(task)) this.writers.set(fileKey(file), task);
  }

  /** Where a task may write a rig's main file. */
  pathsFrom(task: Task): string[] {
    const { command, input, folder, fileName } = task;
    if (command !== 'bake-ik') return [];
    const name = path.basename(input.file);
    const expected = input.isFolder ? [`${input.name}.skf`] : [name, name.replace(CONVERTED_ENDING, '.json')];
    const paths = (fileName === undefined ? expected : [fileName]).map((one) => path.resolve(folder, one));
    return [...paths, ...(this.lastOutputs(task) ?? [])];
  }

  /** The source that a rig was baked from, through any number of jobs; for a source, itself. */
  originOf(file: string): string {
    const passed = new Set<Task>();
    let origin = file;
    for (let writer = this.writerOf(origin); writer && !passed.has(writer); writer = this.writerOf(origin)) {
      passed.add(writer);
      origin = writer.input.file;
    }
    return origin;
  }

  /** Whether a `bake-ik` job wrote this rig, and is about to remove it. */
  isOrphan(file: string): boolean {
    if (!this.outs.some((out) => contains(out, file))) return false;
    const writer = this.writerOf(file);
    if (writer && this.lastOutputs(writer)?.some((output) => fileKey(output) === fileKey(file)) !== false) return false;
    return this.cache.outputsAt(file).some((output) => !lstatOf(file) || isRemovable({ ...output, file }));
  }

  /** A search passes over baked rigs, unless its input lies in the folder that they were baked into. */
  skipsFor(job: Job, input: string): SkipTest {
    const isOwnFolder = skipsOwnOutput(job, input);
    const outs = this.outs.filter((out) => !contains(out, input));
    return (file) => {
      if (isOwnFolder(file)) return true;
      if (outs.some((out) => contains(out, file))) return this.isBaked(file);
      const earlier = this.cache.outputsAt(file);
      return earlier.some((output) => !contains(output.out, input) && isRemovable({ ...output, file }));
    };
  }

  private lastOutputs(task: Task): string[] | undefined {
    return this.cache.entries.get(taskId(task, this.cache.base))?.outputs.map(([file]) => this.cache.absolute(file));
  }

  private writerOf(file: string): Task | undefined {
    return this.writers.size === 0 ? undefined : this.writers.get(fileKey(file));
  }

  private isBaked(file: string): boolean {
    const earlier = this.cache.outputsAt(file);
    if (!this.writerOf(file))
      return earlier.length === 0 ? isOwnOutput(file, []) : earlier.some((output) => isRemovable({ ...output, file }));
    // A source that a job would overwrite stays a source, and the job fails.
    const rig = portablePath(file, this.cache.base);
    return earlier.length > 0 || ![...this.cache.entries.values()].some((entry) => entry.rig === rig);
  }
}
