import { setImmediate as nextTurn } from 'node:timers/promises';
import { mainFileOf, type Task } from '../commands/command.js';
import type { Messages, RigContext } from '../frames/context.js';
import { Claims } from '../output/claims.js';
import { Ownership } from '../output/ownership.js';
import { RecordIndex } from '../output/record-index.js';
import { RigParts } from '../output/rig-parts.js';
import { Staging } from '../output/staging.js';
import { removeAbandoned } from '../output/work-folders.js';
import { RigbakeError, UsageError, withFile } from '../support/errors.js';
import { statOf } from '../support/files.js';
import { CallGroup } from '../threads/call-group.js';
import type { ThreadPool } from '../threads/pool.js';
import { findCollisions, type RunTasks } from './collisions.js';
import { type CommitContext, commitTask } from './commit-task.js';
import { announceErrors, type RigResult, type RunOptions } from './report.js';
import { RigLoader } from './rig-loader.js';
import { outputFolderOf } from './task-record.js';
import { emptyResult, type RigMessages, rigResultsOf, type TaskResult } from './task-result.js';

/** The run that some tasks are a part of. */
export interface Run extends RunTasks, Partial<Pick<CommitContext, 'records' | 'configFile'>> {
  onTaskEnd?(result: TaskResult): void;
}

function collectInto({ notes, warnings }: RigMessages): Messages {
  return {
    note: (message) => void notes.push(message),
    warn: (message) => void (warnings.includes(message) || warnings.push(message)),
  };
}

/** Bakes tasks, a few at a time so that the threads stay busy. A task that fails does not stop the others. */
class TaskRunner {
  private readonly shares = new Map<Task, number>();
  private readonly rigCount: number;
  private finishedRigs = 0;
  private wrongCall?: UsageError;

  constructor(
    private readonly tasks: Task[],
    private readonly pool: ThreadPool,
    private readonly options: RunOptions,
    private readonly run: Run & CommitContext & { loader: RigLoader },
  ) {
    this.rigCount = tasks.reduce((sum, { rigs }) => sum + rigs.length, 0);
  }

  async bakeAll(): Promise<RigResult[]> {
    const { tasks, pool, options } = this;
    for (const folder of new Set(tasks.flatMap((task) => [task.folder, outputFolderOf(task)]))) removeAbandoned(folder);
    const results: RigResult[][] = [];
    let next = 0;
    const lane = async (): Promise<void> => {
      while (next < tasks.length && !options.signal?.aborted) {
        const index = next++;
        results[index] = rigResultsOf(await this.runTask(tasks[index]));
        if (!options.signal?.aborted && !this.wrongCall)
          for (const result of results[index]) options.onResult?.(result);
        // A task that only copies a rig never waits for a thread, so the event loop needs this turn to see a signal.
        await nextTurn();
      }
    };
    // The extra lane loads and writes while the threads draw. With --jobs 1, only one task runs at a time.
    const lanes = await Promise.allSettled(Array.from({ length: pool.size > 1 ? pool.size + 1 : 1 }, lane));
    options.signal?.throwIfAborted();
    for (const outcome of lanes) if (outcome.status === 'rejected') throw outcome.reason;
    if (this.wrongCall) throw this.wrongCall;
    return results.flat();
  }

  private progress(task: Task, share: number): void {
    if (share < 1) this.shares.set(task, share * task.rigs.length);
    else this.shares.delete(task);
    const { finishedRigs, rigCount: rigs } = this;
    const done = [...this.shares.values()].reduce((sum, part) => sum + part, finishedRigs);
    this.options.onProgress?.({ file: mainFileOf(task), share: done / rigs, finishedRigs, rigs });
  }

  private async load({ task, accessLogs, messages }: TaskResult): Promise<RigContext[]> {
    const rigs: RigContext[] = [];
    for (const [index, rig] of task.rigs.entries()) {
      const loading = this.run.loader.loadToBake(rig);
      accessLogs.push(loading.accessLog);
      const context = { ...rig, loaded: await loading.loaded, ...collectInto(messages[index]) };
      context.loaded.warnings.forEach(context.warn);
      rigs.push(context);
    }
    return rigs;
  }

  private async runTask(task: Task): Promise<TaskResult> {
    const { signal } = this.options;
    let result = emptyResult(task);
    const staging = new Staging(task.folder);
    const threads = new CallGroup(this.pool, signal);
    const progress = (share: number): void => this.progress(task, Math.min(share, 0.999));
    try {
      const rigs = await this.load(result);
      const [{ warn, note }] = rigs;
      const context = { task, rigs, settings: task.settings, signal, threads, staging, warn, note, progress };
      const { bakedRigs = [], ...outcome } = await (await task.getBaker()).bake(context);
      const commit = await commitTask({ task, accessLogs: result.accessLogs, staging, bakedRigs }, this.run);
      result = { ...result, ...outcome, commit };
    } catch (error) {
      if (error instanceof UsageError && this.tasks.length === 1) this.wrongCall = error;
      result.error = withFile(error, mainFileOf(task));
    }
    try {
      this.run.onTaskEnd?.(result);
    } finally {
      await threads.end();
      staging.clear();
    }
    this.finishedRigs += task.rigs.length;
    this.progress(task, 1);
    return result;
  }
}

/** The error of each job that cannot run at all, as when ffmpeg is missing. A wrong call throws. */
async function impossibleJobs(tasks: Task[]): Promise<Map<Task['getBaker'], RigbakeError>> {
  const impossible = new Map<Task['getBaker'], RigbakeError>();
  for (const baker of new Set(tasks.map((task) => task.getBaker))) {
    await baker().catch((error: unknown) => {
      if (error instanceof UsageError || !(error instanceof RigbakeError)) throw error;
      impossible.set(baker, error);
    });
  }
  return impossible;
}

/** Bakes tasks. If two tasks of the run would write one file, nothing is written and the results are those errors. */
export async function bakeTasks(
  tasks: Task[],
  pool: ThreadPool,
  options: RunOptions,
  run: Run = { all: tasks },
): Promise<RigResult[]> {
  const { signal } = options;
  const drawn = tasks.flatMap(({ command, rigs }) => (command === 'bake-ik' ? [] : rigs));
  pool.expect(drawn.reduce((sum, { input }) => sum + (statOf(input.file)?.size ?? 0), 0));
  const impossible = await impossibleJobs(tasks);
  const [claims, loader] = [new Claims(), new RigLoader(tasks)];
  const collisions = await findCollisions(run, claims, loader, signal);
  if (collisions.length > 0) return announceErrors(collisions, options);

  const refused = tasks.flatMap((task) => {
    const result = { ...emptyResult(task), error: impossible.get(task.getBaker) };
    if (!result.error) return [];
    run.onTaskEnd?.(result);
    return rigResultsOf(result);
  });
  for (const result of refused) options.onResult?.(result);
  const { records = new RecordIndex() } = run;
  const allRigs = run.all.flatMap(({ rigs }) => rigs);
  const ownership = new Ownership(claims, new RigParts(allRigs, (rig) => loader.loadAhead(rig)), records);
  const possible = tasks.filter(({ getBaker }) => !impossible.has(getBaker));
  const runner = new TaskRunner(possible, pool, options, { ...run, loader, ownership, records, signal });
  return refused.concat(await runner.bakeAll());
}
