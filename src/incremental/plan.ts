import { type Job, type JobTasks, tasksOf } from '../batch/jobs.js';
import { covers } from '../batch/list-files.js';
import { assignShards, type Shard } from '../batch/shard.js';
import { mainFileOf, type Task } from '../commands/command.js';
import { portablePath } from '../output/paths.js';
import type { RigbakeError } from '../support/errors.js';
import { BakedRigs } from './baked-rigs.js';
import type { Entry } from './cache.js';
import { FreshnessCheck } from './freshness.js';
import type { ProjectRecords } from './project-records.js';

export interface PlannedTask {
  id: string;
  job: Job;
  task: Task;
  /** The task belongs to this shard. */
  isMine: boolean;
  /** The task's cache entry, if the task is up to date. */
  fresh?: Entry;
}

/** A config compared with the disk, at one moment. */
export interface Plan {
  jobs: Job[];
  tasks: PlannedTask[];
  /** The ids of tasks that read baked rigs which no job makes any more. They are left alone until those rigs are gone. */
  orphanIds: Set<string>;
  /** The paths of baked rigs that this shard has yet to write, or that another shard writes. */
  awaited: string[];
  /** One for each input that gave no rig. */
  missingInputs: { job: Job; error: RigbakeError }[];
  passedOver: RigbakeError[];
}

export interface PlanOptions {
  shard: Shard;
  signal?: AbortSignal;
  /** The cache must not change. */
  isReadOnly: boolean;
  /** Whether a task of this shard is to be baked even if it is up to date. */
  isForced(id: string): boolean;
}

/** The `bake-ik` jobs are searched twice: first only to learn which rigs the other searches must pass over. */
async function searchAll(records: ProjectRecords, signal?: AbortSignal): Promise<JobTasks[]> {
  const { jobs } = records.config;
  const search = (job: Job, baked: BakedRigs): Promise<JobTasks> =>
    tasksOf(job, { signal, records: records.index, skipsFor: (input) => baked.skipsFor(job, input) });
  const writers: Task[] = [];
  for (const job of jobs.length > 1 ? jobs.filter(({ command }) => command === 'bake-ik') : [])
    writers.push(...(await search(job, new BakedRigs(writers, records))).tasks);
  const baked = new BakedRigs(writers, records);
  const searches: JobTasks[] = [];
  for (const job of jobs) searches.push(await search(job, baked));
  return searches;
}

async function markFreshTasks(tasks: PlannedTask[], records: ProjectRecords, options: PlanOptions): Promise<void> {
  const check = new FreshnessCheck(records);
  for (const planned of tasks) {
    options.signal?.throwIfAborted();
    const { id, task, isMine } = planned;
    const stored = records.own.get(id);
    if (!stored || (isMine && options.isForced(id))) continue;
    planned.fresh = await check.entryIfFresh(task, stored, isMine);
    if (planned.fresh && isMine && !options.isReadOnly) records.cache.save(stored, planned.fresh);
  }
}

export async function makePlan(records: ProjectRecords, options: PlanOptions): Promise<Plan> {
  const { shard, signal } = options;
  // The records are read first, so that every record of another shard is of a rig that the search can find.
  records.read();
  const searches = await searchAll(records, signal);
  const found = searches.flatMap(({ job, tasks }) => tasks.map((task) => ({ id: records.idOf(task), job, task })));
  const baked = new BakedRigs(
    found.map(({ task }) => task),
    records,
  );
  const orphans = found.filter(({ task }) => task.rigs.some(({ input }) => baked.isOrphan(input.file)));
  const orphanIds = new Set(orphans.map(({ id }) => id));
  const active = found.filter(({ id }) => !orphanIds.has(id));

  // A baked rig goes to the shard that bakes it.
  const keys = active.map(({ task }) => portablePath(baked.originOf(mainFileOf(task)), records.base));
  const shards = assignShards(keys, shard.count);
  const tasks = active.map((one, index): PlannedTask => ({ ...one, isMine: shards.get(keys[index]) === shard.index }));
  await markFreshTasks(tasks, records, options);

  const awaited = tasks.filter(({ isMine, fresh }) => !isMine || !fresh).flatMap(({ task }) => baked.pathsFrom(task));
  const isAwaited = ({ file: input }: RigbakeError): boolean =>
    input !== undefined && awaited.some((file) => covers(input, file));
  return {
    jobs: records.config.jobs,
    tasks,
    orphanIds,
    awaited,
    missingInputs: searches.flatMap(({ job, errors }) =>
      errors.filter((error) => !isAwaited(error)).map((error) => ({ job, error })),
    ),
    passedOver: searches.flatMap(({ passedOver }) => passedOver),
  };
}
