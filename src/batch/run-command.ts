import path from 'node:path';
import type { Task } from '../commands/command.js';
import { statOf } from '../formats/support/storage.js';
import type { BakeCommand, Options } from '../options/options.js';
import { parseOptions } from '../options/parse.js';
import { resolveSettings } from '../options/settings.js';
import { portablePath } from '../output/paths.js';
import { RigbakeError, UsageError } from '../support/errors.js';
import { availableCores } from '../threads/cores.js';
import { ThreadPool } from '../threads/pool.js';
import { findCollisions } from './collisions.js';
import { tasksOf } from './jobs.js';
import { type Report, type RigResult, RUN_KEYS, type RunOptions, reportOf } from './report.js';
import { assignShards, parseShard } from './shard.js';
import { type BakeListener, failed, TaskRunner } from './task-runner.js';

const MOST_THREADS = 256;

export async function withPool<Result>(
  { jobs = availableCores(), signal }: RunOptions,
  work: (pool: ThreadPool) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > MOST_THREADS) {
    throw new UsageError(`--jobs cannot be ${jobs}`, `It must be a whole number from 1 up to ${MOST_THREADS}.`);
  }
  const pool = new ThreadPool(jobs);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

export function announceErrors(errors: RigbakeError[], options: RunOptions): RigResult[] {
  const results = errors.map((error) => failed(error.file ?? '', error));
  for (const result of results) options.onResult?.(result);
  return results;
}

/** Bakes tasks, once all their jobs are known to be possible. A job that is not, for want of ffmpeg, fails alone. */
export async function bakeTasks(
  tasks: Task[],
  pool: ThreadPool,
  options: RunOptions,
  onBaked?: BakeListener,
): Promise<RigResult[]> {
  const drawn = tasks.filter(({ command }) => command !== 'bake-ik');
  pool.expect(drawn.reduce((sum, { input }) => sum + (statOf(input.file)?.size ?? 0), 0));
  const impossible = new Map<Task['baker'], RigbakeError>();
  for (const baker of new Set(tasks.map((task) => task.baker))) {
    await baker().catch((error: unknown) => {
      if (error instanceof UsageError || !(error instanceof RigbakeError)) throw error;
      impossible.set(baker, error);
    });
  }
  const refusals = announceErrors([...impossible.values()], options);
  const possible = tasks.filter(({ baker }) => !impossible.has(baker));
  return refusals.concat(await new TaskRunner(possible, pool, options, onBaked).run());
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
  return withPool(options, async (pool) => {
    const { tasks, errors } = await tasksOf([{ command, inputs: [inputs].flat(), settings: { ...settings, out } }]);
    const collisions = await findCollisions(tasks, () => undefined);
    const results = announceErrors([...errors, ...collisions], options);
    if (collisions.length > 0) return reportOf(results);
    const keyOf = ({ input }: Task): string => portablePath(path.join(input.subfolder, path.basename(input.file)), '.');
    const shards = assignShards(tasks.map(keyOf), shard.count);
    return reportOf(
      results.concat(
        await bakeTasks(
          tasks.filter((task) => shards.get(keyOf(task)) === shard.index),
          pool,
          options,
        ),
      ),
    );
  });
}
