import { type Job, type JobTasks, tasksOf } from '../batch/jobs.js';
import { covers } from '../batch/list-files.js';
import { assignShards, type Shard } from '../batch/shard.js';
import type { Task } from '../commands/command.js';
import { portablePath } from '../output/paths.js';
import type { RigbakeError } from '../support/errors.js';
import { packageVersion } from '../support/package.js';
import { BakedRigs } from './baked-rigs.js';
import type { Cache, Entry } from './cache.js';
import { DependencyCheck } from './dependencies.js';
import { taskId } from './task-id.js';

export interface PlannedTask {
  id: string;
  job: Job;
  task: Task;
  /** It belongs to this shard. */
  isMine: boolean;
  /** Its entry, if it is up to date. */
  fresh?: Entry;
}

/** A config against the disk, at one moment. */
export interface Plan {
  jobs: Job[];
  tasks: PlannedTask[];
  /** The ids of tasks whose rigs are baked ones that no job makes any more. They are left alone until those are gone. */
  orphanIds: Set<string>;
  /** Where this shard has yet to write baked rigs, or another shard writes them. */
  awaited: string[];
  /** One for each input that gave no rig. */
  missingInputs: { job: Job; error: RigbakeError }[];
  unreadable: RigbakeError[];
}

export interface PlanOptions {
  shard: Shard;
  signal?: AbortSignal;
  /** The cache must not change. */
  isReadOnly: boolean;
  /** Whether a task of this shard is to be baked even if it is up to date. */
  isForced(id: string): boolean;
}

async function searchAll(jobs: Job[], cache: Cache, signal?: AbortSignal): Promise<JobTasks[]> {
  const writers: Task[] = [];
  for (const job of jobs.length > 1 ? jobs.filter(({ command }) => command === 'bake-ik') : []) {
    const known = new BakedRigs(jobs, writers, cache);
    writers.push(...(await tasksOf(job, { signal, skipsFor: (input) => known.skipsFor(job, input) })).tasks);
  }
  const baked = new BakedRigs(jobs, writers, cache);
  const searches: JobTasks[] = [];
  for (const job of jobs)
    searches.push(await tasksOf(job, { signal, skipsFor: (input) => baked.skipsFor(job, input) }));
  return searches;
}

async function freshEntry(task: Task, entry: Entry | undefined, check: DependencyCheck): Promise<Entry | undefined> {
  if (entry?.project === undefined || entry.version !== packageVersion()) return undefined;
  if (!check.areUnchanged(entry.inputs) || !check.areUnchanged(entry.outputs)) return undefined;
  if (check.findsTheSame(entry)) return entry;
  const confirmed = await check.confirmByLoading(task, entry, entry.warnings ?? []);
  return confirmed && { ...entry, ...confirmed };
}

export async function makePlan(jobs: Job[], cache: Cache, options: PlanOptions): Promise<Plan> {
  const { shard, signal } = options;
  // The cache is read first, so that every entry of another shard is of a rig that the search can find.
  cache.read();
  const searches = await searchAll(jobs, cache, signal);
  const found = searches.flatMap(({ job, tasks }) =>
    tasks.map((task) => ({ id: taskId(task, cache.base), job, task })),
  );
  const baked = new BakedRigs(
    jobs,
    found.map(({ task }) => task),
    cache,
  );
  const orphanIds = new Set(found.filter(({ task }) => baked.isOrphan(task.input.file)).map(({ id }) => id));
  const active = found.filter(({ id }) => !orphanIds.has(id));

  // A baked rig goes to the shard that bakes it.
  const keys = active.map(({ task }) => portablePath(baked.originOf(task.input.file), cache.base));
  const shards = assignShards(keys, shard.count);
  const tasks = active.map((one, index): PlannedTask => ({ ...one, isMine: shards.get(keys[index]) === shard.index }));

  const check = new DependencyCheck(cache.base);
  for (const planned of tasks.filter(({ id, isMine }) => !isMine || !options.isForced(id))) {
    signal?.throwIfAborted();
    const entry = cache.entries.get(planned.id);
    planned.fresh = await freshEntry(planned.task, entry, check);
    if (planned.fresh && planned.fresh !== entry && planned.isMine && !options.isReadOnly)
      cache.save(planned.id, planned.fresh);
  }

  const awaited = tasks.filter(({ isMine, fresh }) => !isMine || !fresh).flatMap(({ task }) => baked.pathsFrom(task));
  const isAwaited = ({ file: input }: RigbakeError): boolean =>
    input !== undefined && awaited.some((file) => covers(input, file));
  return {
    jobs,
    tasks,
    orphanIds,
    awaited,
    missingInputs: searches.flatMap(({ job, errors }) =>
      errors.filter((error) => !isAwaited(error)).map((error) => ({ job, error })),
    ),
    unreadable: searches.flatMap(({ unreadable }) => unreadable),
  };
}
