import fs from 'node:fs';
import path from 'node:path';
import type { Task } from '../commands/command.js';
import { loadRigFile } from '../formats/load.js';
import { Trace } from '../formats/support/storage.js';
import { fileKey } from '../output/paths.js';
import { Staging, sweepLeftovers } from '../output/staging.js';
import { RigbakeError, UsageError, withFile } from '../support/errors.js';
import { timed } from '../support/timed.js';
import { CallGroup } from '../threads/call-group.js';
import type { ThreadPool } from '../threads/pool.js';
import { collision } from './collisions.js';
import type { RigResult, RunOptions } from './report.js';

/** Told of each bake as it ends. Without outputs, it failed. */
export type BakeListener = (task: Task, trace: Trace, outputs: string[] | undefined) => void;

export function failed(file: string, error: RigbakeError): RigResult {
  return { file, status: 'failed', outputs: [], notes: [], warnings: [], error: error.message };
}

/** Equal for every path and link that leads to one file; undefined if there is none. */
function fileIdentity(file: string): string | undefined {
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}

/** Bakes tasks, a few at a time so that the threads stay busy. One that fails does not stop the others. */
export class TaskRunner {
  private readonly owners = new Map<string, Task>();
  private readonly shares = new Map<Task, number>();
  private finished = 0;
  private wrongCall?: UsageError;

  constructor(
    private readonly tasks: Task[],
    private readonly pool: ThreadPool,
    private readonly options: RunOptions,
    private readonly onBaked?: BakeListener,
  ) {}

  async run(): Promise<RigResult[]> {
    const { tasks, pool, options } = this;
    for (const folder of new Set(tasks.map((task) => task.folder))) sweepLeftovers(folder);
    const results: RigResult[] = [];
    let next = 0;
    const lane = async (): Promise<void> => {
      while (next < tasks.length && !options.signal?.aborted) {
        const index = next++;
        const result = await this.bake(tasks[index]);
        results[index] = result;
        if (!options.signal?.aborted && !this.wrongCall) options.onResult?.(result);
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

  /** Two baked rigs may bring along the same atlas; any other shared file is a collision. */
  private claim(task: Task, staging: Staging, trace: Trace): void {
    const inputs = new Set([...trace.read.keys()].map(fileIdentity));
    for (const [file, temporary] of staging.entries()) {
      const owner = this.owners.get(fileKey(file));
      const isShared =
        owner &&
        task.command === 'bake-ik' &&
        fs.existsSync(file) &&
        fs.readFileSync(file).equals(fs.readFileSync(temporary));
      if (owner && !isShared) throw collision(file, owner, task);
      if (fs.existsSync(file) && inputs.has(fileIdentity(file))) {
        throw new RigbakeError(`its output would overwrite its own input, ${file}`, 'Give another output folder.');
      }
    }
    for (const [file] of staging.entries()) this.owners.set(fileKey(file), task);
  }

  private async bake(task: Task): Promise<RigResult> {
    const { file } = task.input;
    const notes: string[] = [];
    const warnings = new Set<string>();
    const warn = (message: string): void => void warnings.add(`${file}: ${message}`);
    const trace = new Trace();
    const staging = new Staging(task.folder);
    const threads = new CallGroup(this.pool, this.options.signal);
    let outputs: string[] | undefined;
    try {
      const loaded = await timed('load', () => loadRigFile(task.input, task.settings, trace));
      loaded.warnings.forEach(warn);
      const progress = (share: number): void => this.progress(task, Math.min(share, 0.999));
      await (await task.baker()).bake({
        task,
        loaded,
        rig: loaded.rig,
        settings: task.settings,
        signal: this.options.signal,
        threads,
        staging,
        warn,
        progress,
        note: (message) => notes.push(message),
      });
      this.options.signal?.throwIfAborted();
      this.claim(task, staging, trace);
      outputs = staging
        .commit()
        .map((output) => path.resolve(output))
        .sort();
      return { file, status: 'written', outputs, notes, warnings: [...warnings] };
    } catch (error) {
      if (error instanceof UsageError && this.tasks.length === 1) this.wrongCall = error;
      return { ...failed(file, withFile(error, file)), warnings: [...warnings] };
    } finally {
      await threads.end();
      staging.clear();
      this.onBaked?.(task, trace, outputs);
      this.finished++;
      this.progress(task, 1);
    }
  }
}
