import path from 'node:path';
import { type Bake, bakeTasks, type Run } from '../batch/bake-tasks.js';
import { findCollisions } from '../batch/collisions.js';
import { passedOverWarning } from '../batch/find-rigs.js';
import { sharedFrameNameWarnings } from '../batch/frame-names.js';
import type { Job } from '../batch/jobs.js';
import { announceErrors, type Report, type RigResult, type RunOptions, reportOf, resultOf } from '../batch/report.js';
import { RigLoader } from '../batch/rig-loader.js';
import { parseShard } from '../batch/shard.js';
import { withPool } from '../batch/with-pool.js';
import type { Task } from '../commands/command.js';
import { type Claim, Claims } from '../output/ownership.js';
import { RigbakeError } from '../support/errors.js';
import type { ThreadPool } from '../threads/pool.js';
import { Cache } from './cache.js';
import { type Config, readConfig } from './config.js';
import { pathsOf } from './dependencies.js';
import type { Failures } from './failures.js';
import { inOrder } from './job-order.js';
import { makePlan, type Plan, type PlannedTask } from './plan.js';
import { prune } from './prune.js';
import { taskId } from './task-id.js';

/** How often one build bakes a rig whose files change under it. */
const MOST_BAKES = 3;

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

/** One run of a config. It plans again after every change that it makes, and ends when a plan has nothing to do. */
export class Build {
  private readonly cache: Cache;
  private readonly isCheck: boolean;
  private plan?: Plan;
  private isPlanOutdated = false;
  private readonly results: RigResult[] = [];
  private readonly removed: string[] = [];
  private readonly warnings: string[] = [];
  /** By task id: how often it was baked. */
  private readonly bakes = new Map<string, number>();
  /** The ids of the tasks that failed or, in a check, are stale. */
  private readonly givenUp = new Set<string>();

  constructor(
    private readonly config: Config,
    private readonly options: BuildOptions,
    private readonly pool: ThreadPool,
    private readonly failures?: Failures,
  ) {
    this.cache = new Cache(config.file, options.cacheDir);
    this.isCheck = options.check === true;
  }

  async run(): Promise<Report> {
    const groups = inOrder(this.config.jobs);
    let plan: Plan;
    do {
      plan = await this.currentPlan();
      for (const index of groups.keys()) {
        const hasCollisions = await this.runJobs(groups[index], groups.slice(0, index + 1).flat());
        if (hasCollisions) return reportOf(this.results, this.cache.warnings());
      }
      await this.removeObsolete();
    } while (plan !== (await this.currentPlan()));
    return this.finish(plan);
  }

  /** The files and folders that its up-to-date rigs depend on. */
  dependencies(): string[] {
    return (this.plan?.tasks ?? []).flatMap(({ id, fresh = this.cache.entries.get(id) }) =>
      fresh ? pathsOf(fresh, this.cache.base) : [],
    );
  }

  private async currentPlan(): Promise<Plan> {
    if (this.plan && !this.isPlanOutdated) return this.plan;
    const { shard, signal, force = false } = this.options;
    this.isPlanOutdated = false;
    this.plan = await makePlan(this.config.jobs, this.cache, {
      shard: parseShard(shard),
      signal,
      isReadOnly: this.isCheck,
      isForced: (id) => force && !this.bakes.has(id),
    });
    return this.plan;
  }

  /** `begun` holds these jobs and those before them. Returns whether any of their rigs collide. */
  private async runJobs(jobs: Job[], begun: Job[]): Promise<boolean> {
    const plan = await this.currentPlan();
    this.announceErrors(plan.missingInputs.filter(({ job }) => jobs.includes(job)).map(({ error }) => error));
    const stale = plan.tasks
      .filter(({ id, job, isMine, fresh }) => jobs.includes(job) && isMine && !fresh && !this.givenUp.has(id))
      .filter((planned) => !this.isHopeless(planned));
    if (stale.length === 0) return false;
    const run = this.runOf(plan.tasks.filter(({ job }) => begun.includes(job)));
    if (this.isCheck) return this.check(stale, run);

    let hasBaked = false;
    const onBake = (bake: Bake): void => {
      hasBaked = true;
      this.remember(bake);
    };
    const tasks = stale.map(({ task }) => task);
    this.results.push(...(await bakeTasks(tasks, this.pool, this.options, { ...run, onBake })));
    return !hasBaked;
  }

  /** Gives up a task that another bake would not help, and says why. */
  private isHopeless({ id, task }: PlannedTask): boolean {
    const { file } = task.input;
    let result = this.failures?.resultOf(id);
    if (this.bakes.get(id) === MOST_BAKES) {
      const remedy = 'Build again once they are saved, and check that no job writes what it reads.';
      result = resultOf(file, 'failed', {
        error: new RigbakeError('its files keep changing as it is baked', remedy, file),
      });
    }
    if (result) this.giveUp(id, result);
    return result !== undefined;
  }

  private runOf(planned: PlannedTask[]): Run {
    const { cache } = this;
    const upToDate = new Map<Task, Claim[]>();
    for (const { task, fresh } of planned)
      if (fresh)
        upToDate.set(
          task,
          cache.outputsOf(fresh).map(({ file, stamp }) => ({ file, hash: stamp.hash })),
        );
    return {
      all: planned.map(({ task }) => task),
      upToDate,
      earlierStamps: (file) => cache.outputsAt(file).map(({ stamp }) => stamp),
      beforeCommit: (task, staging) => cache.noteOutputs(taskId(task, cache.base), task, staging),
    };
  }

  private async check(stale: PlannedTask[], run: Run): Promise<boolean> {
    const collisions = await findCollisions(run, new Claims(), new RigLoader([]), this.options.signal);
    this.announceErrors(collisions);
    for (const { id, task } of stale) this.giveUp(id, resultOf(task.input.file, 'stale'));
    return collisions.length > 0;
  }

  private remember(bake: Bake): void {
    const id = taskId(bake.task, this.cache.base);
    if (bake.error) {
      this.givenUp.add(id);
      this.failures?.note(id, bake);
      return;
    }
    this.cache.record(id, bake);
    this.bakes.set(id, (this.bakes.get(id) ?? 0) + 1);
    this.isPlanOutdated = true;
  }

  private async removeObsolete(): Promise<void> {
    const plan = await this.currentPlan();
    this.options.signal?.throwIfAborted();
    const { removed, warnings, errors } = await prune(plan, this.cache, this.isCheck);
    this.removed.push(...removed);
    this.warnings.push(...warnings);
    this.announceErrors(errors);
    if (removed.length > 0 && !this.isCheck) this.isPlanOutdated = true;
  }

  private giveUp(id: string, result: RigResult): void {
    this.givenUp.add(id);
    this.announce(result);
  }

  private announce(result: RigResult): void {
    this.results.push(result);
    this.options.onResult?.(result);
  }

  private announceErrors(errors: RigbakeError[]): void {
    for (const error of errors) {
      if (this.results.every((result) => result.error !== error.message))
        this.results.push(...announceErrors([error], this.options));
    }
  }

  private finish({ tasks, unreadable }: Plan): Report {
    for (const { id, task, isMine, fresh } of tasks) {
      if (!isMine || !fresh || this.bakes.has(id) || this.givenUp.has(id)) continue;
      const outputs = this.cache.outputsOf(fresh).map(({ file }) => file);
      this.announce(resultOf(task.input.file, 'upToDate', { outputs, warnings: fresh.warnings }));
    }
    const failed = new Set(this.results.filter(({ error }) => error).map(({ file }) => path.resolve(file)));
    const report = reportOf(this.results, [
      ...unreadable.filter(({ file = '' }) => !failed.has(path.resolve(file))).map(passedOverWarning),
      ...sharedFrameNameWarnings(tasks.map(({ task, fresh }) => ({ task, frameNames: fresh?.frameNames }))),
      ...this.warnings,
      ...this.cache.warnings(),
    ]);
    if (this.isCheck) return { ...report, stale: [...report.stale, ...this.removed] };
    const removed = new Set(this.removed);
    return { ...report, written: report.written.filter((file) => !removed.has(file)), removed: [...removed] };
  }
}

/** Runs every job of a config, skipping what is up to date. */
export function build(options: BuildOptions = {}): Promise<Report> {
  return withPool(options, (pool) => new Build(readConfig(options.config), options, pool).run());
}
