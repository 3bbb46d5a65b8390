import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BakeOutcome, Task } from '../commands/command.js';
import { Claims, type EarlierStamps, Ownership } from '../output/ownership.js';
import { SourceFiles } from '../output/source-files.js';
import { Staging } from '../output/staging.js';
import { removeAbandoned } from '../output/work-folders.js';
import { RigbakeError, UsageError, withFile } from '../support/errors.js';
import { statOf } from '../support/files.js';
import { FileAccessLog } from '../support/storage.js';
import { CallGroup } from '../threads/call-group.js';
import type { ThreadPool } from '../threads/pool.js';
import { findCollisions, type RunTasks } from './collisions.js';
import { announceErrors, type RigResult, type RunOptions, resultOf } from './report.js';
import { RigLoader } from './rig-loader.js';

/** How one task ended. */
export interface Bake extends BakeOutcome {
  task: Task;
  accessLog: FileAccessLog;
  /** Absolute and sorted. */
  outputs: string[];
  notes: string[];
  /** Without the rig's file, which a message begins with. */
  warnings: string[];
  error?: RigbakeError;
}

/** The run that tasks are a part of. */
export interface Run extends RunTasks {
  earlierStamps?: EarlierStamps;
  /** Called just before a task's files take their names. */
  beforeCommit?(task: Task, staging: Staging): void;
  onBake?(bake: Bake): void;
}

/** Bakes tasks, a few at a time so that the threads stay busy. One that fails does not stop the others. */
class TaskRunner {
  private readonly shares = new Map<Task, number>();
  private finished = 0;
  private wrongCall?: UsageError;

  constructor(
    private readonly tasks: Task[],
    private readonly pool: ThreadPool,
    private readonly options: RunOptions,
    private readonly run: Run & { loader: RigLoader; ownership: Ownership },
  ) {}

  async bakeAll(): Promise<RigResult[]> {
    const { tasks, pool, options } = this;
    for (const folder of new Set(tasks.map((task) => task.folder))) removeAbandoned(folder);
    const results: RigResult[] = [];
    let next = 0;
    const lane = async (): Promise<void> => {
      while (next < tasks.length && !options.signal?.aborted) {
        const index = next++;
        results[index] = await this.bake(tasks[index]);
        if (!options.signal?.aborted && !this.wrongCall) options.onResult?.(results[index]);
        // Copying rigs waits for no thread, and would never let a signal in.
        await nextTurn();
      }
    };
    // The extra lane loads and writes while the threads draw; with one thread, nothing runs beside it.
    const lanes = await Promise.allSettled(Array.from({ length: pool.size > 1 ? pool.size + 1 : 1 }, lane));
    options.signal?.throwIfAborted();
    for (const outcome of lanes) if (outcome.status === 'rejected') throw outcome.reason;
    if (this.wrongCall) throw this.wrongCall;
    return results;
  }

  private progress(task: Task, share: number): void {
    if (share < 1) this.shares.set(task, share);
    else this.shares.delete(task);
    const done = [...this.shares.values()].reduce((sum, part) => sum + part, this.finished);
    this.options.onProgress?.({
      file: task.input.file,
      share: done / this.tasks.length,
      finishedRigs: this.finished,
      rigs: this.tasks.length,
    });
  }

  private async commit({ task, accessLog }: Bake, staging: Staging): Promise<string[]> {
    await this.run.ownership.admit({ rig: task, accessLog, staging, writesRig: task.command === 'bake-ik' });
    this.options.signal?.throwIfAborted();
    this.run.beforeCommit?.(task, staging);
    const files = staging.commit();
    return files.map((file) => path.resolve(file)).sort();
  }

  private async bake(task: Task): Promise<RigResult> {
    const { signal } = this.options;
    const loading = this.run.loader.loadToBake(task);
    const bake: Bake = { task, accessLog: loading.accessLog, outputs: [], notes: [], warnings: [] };
    const warn = (message: string): void => {
      if (!bake.warnings.includes(message)) bake.warnings.push(message);
    };
    const staging = new Staging(task.folder);
    const threads = new CallGroup(this.pool, signal);
    try {
      const loaded = await loading.loaded;
      loaded.warnings.forEach(warn);
      const outcome = await (await task.baker()).bake({
        task,
        loaded,
        rig: loaded.rig,
        settings: task.settings,
        signal,
        threads,
        staging,
        warn,
        progress: (share) => this.progress(task, Math.min(share, 0.999)),
        note: (message) => bake.notes.push(message),
      });
      Object.assign(bake, outcome, { outputs: await this.commit(bake, staging) });
    } catch (error) {
      if (error instanceof UsageError && this.tasks.length === 1) this.wrongCall = error;
      bake.error = withFile(error, task.input.file);
    }
    try {
      this.run.onBake?.(bake);
    } finally {
      await threads.end();
      staging.clear();
    }
    this.finished++;
    this.progress(task, 1);
    return resultOfBake(bake);
  }
}

function resultOfBake({ task, outputs, notes, warnings, error }: Bake): RigResult {
  return resultOf(task.input.file, error ? 'failed' : 'written', { outputs, notes, warnings, error });
}

/** The error of each job that cannot run at all, as for want of ffmpeg. A wrong call throws. */
async function impossibleJobs(tasks: Task[]): Promise<Map<Task['baker'], RigbakeError>> {
  const impossible = new Map<Task['baker'], RigbakeError>();
  for (const baker of new Set(tasks.map((task) => task.baker))) {
    await baker().catch((error: unknown) => {
      if (error instanceof UsageError || !(error instanceof RigbakeError)) throw error;
      impossible.set(baker, error);
    });
  }
  return impossible;
}

/** Bakes tasks, unless any of the run collide: then the results are the collisions, and nothing is written. */
export async function bakeTasks(
  tasks: Task[],
  pool: ThreadPool,
  options: RunOptions,
  run: Run = { all: tasks },
): Promise<RigResult[]> {
  const drawn = tasks.filter(({ command }) => command !== 'bake-ik');
  pool.expect(drawn.reduce((sum, { input }) => sum + (statOf(input.file)?.size ?? 0), 0));
  const impossible = await impossibleJobs(tasks);
  const [claims, loader] = [new Claims(), new RigLoader(tasks)];
  const collisions = await findCollisions(run, claims, loader, options.signal);
  if (collisions.length > 0) return announceErrors(collisions, options);

  const refused = tasks.flatMap((task) => {
    const error = impossible.get(task.baker);
    if (!error) return [];
    const bake = { task, accessLog: new FileAccessLog(), outputs: [], notes: [], warnings: [], error };
    run.onBake?.(bake);
    return resultOfBake(bake);
  });
  for (const result of refused) options.onResult?.(result);
  const sources = new SourceFiles(run.all, (rig) => loader.loadAhead(rig));
  const ownership = new Ownership(claims, sources, run.earlierStamps ?? (() => []));
  const possible = tasks.filter(({ baker }) => !impossible.has(baker));
  return refused.concat(await new TaskRunner(possible, pool, options, { ...run, loader, ownership }).bakeAll());
}
