import path from 'node:path';
import { findCollisions } from '../batch/collisions.js';
import { tasksOf } from '../batch/jobs.js';
import { type Report, type RigResult, type RunOptions, reportOf } from '../batch/report.js';
import { announceErrors, bakeTasks, withPool } from '../batch/run-command.js';
import { assignShards, parseShard } from '../batch/shard.js';
import type { BakeListener } from '../batch/task-runner.js';
import type { Task } from '../commands/command.js';
import { portablePath } from '../output/paths.js';
import { writeError } from '../output/staging.js';
import { messageOf } from '../support/errors.js';
import type { ThreadPool } from '../threads/pool.js';
import { Cache, type Entry } from './cache.js';
import { type Config, readConfig } from './config.js';
import { leftoversOf, removeLeftover } from './prune.js';

export interface BuildOptions extends RunOptions {
  /** The config file; by default, rigbake.config.json in the working folder. */
  config?: string;
  /** Bakes everything, whether or not it is up to date. */
  force?: boolean;
  /** Writes nothing, and lists under `stale` what a build would change. */
  check?: boolean;
  /** Where builds are remembered; by default, .rigbake-cache beside the config. */
  cacheDir?: string;
}

/** One run of a config. */
export class Build {
  /** The absolute paths of all files that its rigs read. */
  readonly sources = new Set<string>();
  private readonly cache: Cache;
  private readonly warnings = new Set<string>();

  constructor(
    private readonly config: Config,
    private readonly options: BuildOptions,
  ) {
    this.cache = new Cache(config.file, options.cacheDir);
  }

  async run(pool: ThreadPool): Promise<Report> {
    const { cache, options } = this;
    const shard = parseShard(options.shard);
    const { tasks, errors } = await tasksOf(this.config.jobs);
    const before = new Map(cache.entries);
    const ids = new Map(tasks.map((task) => [task, cache.idOf(task)]));
    const freshness = new Map<Task, Entry | undefined>();
    const freshEntry = (task: Task): Entry | undefined => {
      const entry = options.force ? undefined : before.get(ids.get(task) ?? '');
      if (!freshness.has(task)) freshness.set(task, entry && cache.isFresh(entry) ? entry : undefined);
      return freshness.get(task);
    };
    const collisions = await findCollisions(tasks, (task) => {
      const entry = task.command === 'bake-ik' ? undefined : freshEntry(task);
      return entry && cache.outputsOf(entry);
    });
    const results = announceErrors([...errors, ...collisions], options);
    if (collisions.length > 0) return reportOf(results);

    const shards = assignShards(
      tasks.map(({ input }) => portablePath(input.file, cache.base)),
      shard.count,
    );
    // What a deleted rig left behind is the first shard's to remove.
    const isMine = (rig: string): boolean => (shards.get(rig) ?? 0) === shard.index;
    const stale: Task[] = [];
    for (const task of tasks.filter(({ input }) => isMine(portablePath(input.file, cache.base)))) {
      const entry = freshEntry(task);
      if (entry || options.check) results.push(this.unbaked(task, entry));
      else stale.push(task);
    }
    results.push(...(await bakeTasks(stale, pool, options, this.remember)));

    // While an input is missing or a rig is broken, its earlier outputs are all there is, so they stay.
    const current = new Set(ids.values());
    const unbaked = new Set(
      stale
        .filter((task) => cache.entries.get(ids.get(task) ?? '') === before.get(ids.get(task) ?? ''))
        .map(({ input }) => portablePath(input.file, cache.base)),
    );
    const isObsolete = ([id, { rig }]: [string, Entry]): boolean =>
      !current.has(id) && isMine(rig) && !unbaked.has(rig) && (errors.length === 0 || shards.has(rig));
    const report = reportOf(results);
    this.prune(
      before,
      [...before].filter(isObsolete).map(([id]) => id),
      report,
    );
    return { ...report, warnings: [...report.warnings, ...this.warnings] };
  }

  private unbaked({ input }: Task, entry: Entry | undefined): RigResult {
    for (const [file] of entry?.inputs ?? []) this.sources.add(this.cache.absolute(file));
    const outputs = entry ? this.cache.outputsOf(entry) : [];
    const result: RigResult = {
      file: input.file,
      status: entry ? 'upToDate' : 'stale',
      outputs,
      notes: [],
      warnings: [],
    };
    this.options.onResult?.(result);
    return result;
  }

  private readonly remember: BakeListener = (task, trace, outputs) => {
    for (const file of trace.read.keys()) this.sources.add(file);
    try {
      if (outputs) this.cache.record(task, trace, outputs);
    } catch (error) {
      this.warnings.add(
        `${this.config.file}: the cache cannot be written (${messageOf(error)}), so the next build starts over; --cache-dir moves it`,
      );
    }
  };

  /** Removes what obsolete tasks wrote, and what rebuilt ones no longer do. */
  private prune(before: Map<string, Entry>, obsolete: string[], report: Report): void {
    const { cache } = this;
    const gone = new Set(obsolete);
    const superseded = [...before]
      .filter(([id, entry]) => gone.has(id) || cache.entries.get(id) !== entry)
      .map(([, entry]) => entry);
    const current = [...cache.entries].filter(([id]) => !gone.has(id)).map(([, entry]) => entry);
    for (const leftover of leftoversOf(cache, superseded, current)) {
      const { file, isEdited } = leftover;
      try {
        if (isEdited)
          this.warnings.add(`${path.relative('.', file)}: no job makes it any more, but it was edited, so it stays`);
        else if (!this.options.check) removeLeftover(leftover);
        if (!isEdited) (this.options.check ? report.stale : report.removed).push(file);
      } catch (error) {
        report.errors.push(
          ...announceErrors([writeError(error, file)], this.options).flatMap((result) => result.error ?? []),
        );
        return;
      }
    }
    if (!this.options.check) for (const id of obsolete) cache.forget(id);
  }
}

/** Runs every job of a config, skipping what is up to date. */
export function build(options: BuildOptions = {}): Promise<Report> {
  return withPool(options, (pool) => new Build(readConfig(options.config), options).run(pool));
}
