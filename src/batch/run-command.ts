import path from 'node:path';
import type { Task } from '../commands/command.js';
import type { BakeCommand, Options } from '../options/options.js';
import { parseOptions } from '../options/parse.js';
import { resolveSettings } from '../options/settings.js';
import { portablePath } from '../output/paths.js';
import { RecordIndex } from '../output/record-index.js';
import { UsageError } from '../support/errors.js';
import type { ThreadPool } from '../threads/pool.js';
import { bakeTasks } from './bake-tasks.js';
import { passedOverWarning } from './find-rigs.js';
import { sharedFrameNameWarnings } from './frame-names.js';
import { type Job, tasksOf } from './jobs.js';
import { olderFileWarnings } from './older-files.js';
import { announceErrors, type Report, RUN_KEYS, type RunOptions, reportOf } from './report.js';
import { assignShards, parseShard, type Shard } from './shard.js';
import type { TaskResult } from './task-result.js';
import { withPool } from './with-pool.js';

function shareOf(tasks: Task[], shard: Shard): Task[] {
  const keyOf = ({ rigs: [{ input }] }: Task): string =>
    portablePath(path.join(input.subfolder, path.basename(input.file)), '.');
  const shards = assignShards(tasks.map(keyOf), shard.count);
  return tasks.filter((task) => shards.get(keyOf(task)) === shard.index);
}

async function runJob(job: Job, shard: Shard, pool: ThreadPool, options: RunOptions): Promise<Report> {
  const records = new RecordIndex();
  const { tasks, errors, passedOver } = await tasksOf(job, { signal: options.signal, records });
  const missing = announceErrors(errors, options);
  const ended = new Map<Task, Omit<TaskResult, 'accessLogs'>>();
  // An access log holds a rig's bytes, so it is not kept.
  const onTaskEnd = ({ accessLogs: _, ...result }: TaskResult): void => void ended.set(result.task, result);
  const results = await bakeTasks(shareOf(tasks, shard), pool, options, { all: tasks, records, onTaskEnd });
  const inOrder = tasks.flatMap((task) => ended.get(task) ?? []);
  return reportOf(missing.concat(results), [
    ...passedOver.map(passedOverWarning),
    ...(await olderFileWarnings(inOrder, tasks, records)),
    ...sharedFrameNameWarnings(inOrder),
  ]);
}

/** Runs one command. A wrong call throws; a rig that fails is an entry in the report. */
export async function runCommand(
  command: BakeCommand,
  inputs: string | readonly string[],
  options: Options & RunOptions,
): Promise<Report> {
  const settings = resolveSettings(command, parseOptions(options, command, {}, RUN_KEYS));
  const { out } = settings;
  const shard = parseShard(options.shard);
  if (out === undefined) throw new UsageError('no output is given', 'Name a folder with -o (`out` in the library).');
  if (inputs.length === 0) throw new UsageError('no input is given', 'Name a rig, a folder or a glob.');
  const job = { command, inputs: [inputs].flat(), settings: { ...settings, out } };
  return withPool(options, (pool) => runJob(job, shard, pool, options));
}
