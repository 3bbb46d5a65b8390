import path from 'node:path';
import { bakeTasks, type Run } from '../batch/bake-tasks.js';
import { findCollisions } from '../batch/collisions.js';
import { passedOverWarning } from '../batch/find-rigs.js';
import { sharedFrameNameWarnings } from '../batch/frame-names.js';
import type { Job } from '../batch/jobs.js';
import { announceErrors, type Report, type RigResult, type RunOptions, reportOf, resultOf } from '../batch/report.js';
import { RigLoader } from '../batch/rig-loader.js';
import { parseShard } from '../batch/shard.js';
import type { TaskResult } from '../batch/task-result.js';
import { withPool } from '../batch/with-pool.js';
import { mainFileOf, type Task } from '../commands/command.js';
import { type Claim, Claims } from '../output/claims.js';
import { displayPath } from '../output/paths.js';
import { RigbakeError } from '../support/errors.js';
import type { ThreadPool } from '../threads/pool.js';
import { type Config, readConfig } from './config.js';
import { pathsOf } from './dependencies.js';
import type { Failures } from './failures.js';
import { inOrder } from './job-order.js';
import { makePlan, type Plan, type PlannedTask } from './plan.js';
import { ProjectRecords } from './project-records.js';
import { prune } from './prune.js';

/** The most times that one build bakes a rig whose files change during the bake. */
const MAX_BAKES = 3;

export interface BuildOptions extends RunOptions {
  /** The config file; by default, rigbake.config.json in the working folder. */
  config?: string;
  /** Bakes everything, whether or not it is up to date. */
  force?: boolean;
  /** Writes nothing, and lists under `stale` what a build would change. */
  check?: boolean;
  /** Sets `overwrite` in every job: a rig that is in the way is replaced, unless the build reads it. */
  overwrite?: boolean;
  /** The folder of the cache, which only saves time; by default, .rigbake-cache beside the config. */
  cacheDir?: string;
}

function withOverwrite({ file, jobs }: Config): Config {
  return { file, jobs: jobs.map((job) => ({ ...job, settings: { ...job.settings, overwrite: true } })) };
}

function unreadableRecordWarning(file: string): string {
  const remedy = 'restore it from version control, or delete it';
  return `${displayPath(file)}: this record cannot be read, so the outputs that it lists are never removed; ${remedy}`;
}

/** One run of a config. It plans again after every change that it makes, and ends when a plan has nothing to do. */
export class Build {
  private readonly records: ProjectRecords;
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
    config: Config,
    private readonly options: BuildOptions,
    private readonly pool: ThreadPool,
    private readonly failures?: Failures,
  ) {
    this.records = new ProjectRecords(options.overwrite ? withOverwrite(config) : config, options.cacheDir);
    this.isCheck = options.check === true;
  }

  async run(): Promise<Report> {
    const groups = inOrder(this.records.config.jobs);
    let plan: Plan;
    do {
      plan = await this.currentPlan();
      for (const index of groups.keys()) {
        const hasCollisions = await this.runJobs(groups[index], groups.slice(0, index + 1).flat());
        if (hasCollisions) return reportOf(this.results, this.cacheWarnings());
      }
      await this.removeObsolete();
    } while (plan !== (await this.currentPlan()));
    return this.finish(plan);
  }

  /** The files and folders that its baked rigs depend on. */
  dependencies(): string[] {
    const { records } = this;
    return (this.plan?.tasks ?? []).flatMap(({ id, fresh }) => {
      const stored = records.own.get(id);
      return stored ? pathsOf(fresh ?? records.entryOf(stored), records.base) : [];
    });
  }

  private async currentPlan(): Promise<Plan> {
    if (this.plan && !this.isPlanOutdated) return this.plan;
    const { shard, signal, force = false } = this.options;
    this.isPlanOutdated = false;
    this.plan = await makePlan(this.records, {
      shard: parseShard(shard),
      signal,
      isReadOnly: this.isCheck,
      isForced: (id) => force && !this.bakes.has(id),
    });
    return this.plan;
  }

  /** `begun` holds `jobs` and all earlier jobs. Returns whether two of their tasks would write the same file. */
  private async runJobs(jobs: Job[], begun: Job[]): Promise<boolean> {
    const plan = await this.currentPlan();
    this.announceErrors(plan.missingInputs.filter(({ job }) => jobs.includes(job)).map(({ error }) => error));
    const stale = plan.tasks
      .filter(({ id, job, isMine, fresh }) => jobs.includes(job) && isMine && !fresh && !this.givenUp.has(id))
      .filter((planned) => !this.shouldSkipRetry(planned));
    if (stale.length === 0) return false;
    const run = this.runOf(plan.tasks.filter(({ job }) => begun.includes(job)));
    if (this.isCheck) return this.check(stale, run);

    let hasBaked = false;
    const onTaskEnd = (result: TaskResult): void => {
      hasBaked = true;
      this.remember(result);
    };
    const tasks = stale.map(({ task }) => task);
    this.results.push(...(await bakeTasks(tasks, this.pool, this.options, { ...run, onTaskEnd })));
    return !hasBaked;
  }

  /** Gives up a task that another bake would not help, and reports why. */
  private shouldSkipRetry({ id, task }: PlannedTask): boolean {
    let results = this.failures?.resultsOf(id);
    if (this.bakes.get(id) === MAX_BAKES) {
      const remedy = 'Build again once they are saved, and check that no job writes what it reads.';
      const error = new RigbakeError('its files keep changing as it is baked', remedy, mainFileOf(task));
      results = task.rigs.map(({ input }) => resultOf(input.file, 'failed', { error }));
    }
    if (results) this.giveUp(id, results);
    return results !== undefined;
  }

  private runOf(planned: PlannedTask[]): Run {
    const { records } = this;
    const upToDate = new Map<Task, Claim[]>();
    for (const { task, fresh } of planned) {
      const claims = fresh?.outputs.map(([file, { hash }]) => ({ file: records.absolute(file), hash }));
      if (claims) upToDate.set(task, claims);
    }
    return { all: planned.map(({ task }) => task), upToDate, records: records.index, configFile: records.config.file };
  }

  private async check(stale: PlannedTask[], run: Run): Promise<boolean> {
    const collisions = await findCollisions(run, new Claims(), new RigLoader(), this.options.signal);
    this.announceErrors(collisions);
    for (const { id, task } of stale)
      this.giveUp(
        id,
        task.rigs.map(({ input }) => resultOf(input.file, 'stale')),
      );
    return collisions.length > 0;
  }

  private remember(result: TaskResult): void {
    const id = this.records.idOf(result.task);
    const stored = result.commit?.stored;
    if (!stored) {
      this.givenUp.add(id);
      this.failures?.note(id, result);
      return;
    }
    this.records.cache.add(stored, result);
    this.bakes.set(id, (this.bakes.get(id) ?? 0) + 1);
    this.isPlanOutdated = true;
  }

  private async removeObsolete(): Promise<void> {
    const plan = await this.currentPlan();
    this.options.signal?.throwIfAborted();
    const { removed, hasChanged, warnings, errors } = await prune(plan, this.records, this.isCheck);
    this.removed.push(...removed);
    this.warnings.push(...warnings);
    this.announceErrors(errors);
    if (hasChanged) this.isPlanOutdated = true;
  }

  private giveUp(id: string, results: RigResult[]): void {
    this.givenUp.add(id);
    for (const result of results) this.announce(result);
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

  private cacheWarnings(): string[] {
    return this.records.cache.warnings(this.records.config.file);
  }

  private finish({ tasks, passedOver }: Plan): Report {
    const { records } = this;
    if (!this.isCheck) records.cache.keepOnly([...records.own.values()]);
    for (const { id, task, isMine, fresh } of tasks) {
      if (!isMine || !fresh || this.bakes.has(id) || this.givenUp.has(id)) continue;
      const outputs = fresh.outputs.map(([file]) => records.absolute(file));
      for (const [index, { input }] of task.rigs.entries())
        this.announce(resultOf(input.file, 'upToDate', { outputs, warnings: fresh.warnings?.[index] }));
    }
    const failed = new Set(this.results.filter(({ error }) => error).map(({ file }) => path.resolve(file)));
    const report = reportOf(this.results, [
      ...passedOver.filter(({ file = '' }) => !failed.has(path.resolve(file))).map(passedOverWarning),
      ...sharedFrameNameWarnings(tasks.map(({ task, fresh }) => ({ task, frameNames: fresh?.frameNames }))),
      ...this.warnings,
      ...records.index.unreadable.map(unreadableRecordWarning),
      ...this.cacheWarnings(),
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
