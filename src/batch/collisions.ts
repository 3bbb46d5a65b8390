import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Task } from '../commands/command.js';
import type { Claim, Claims } from '../output/claims.js';
import { contentHash } from '../output/fingerprints.js';
import type { RigbakeError } from '../support/errors.js';
import { getOrCreate } from '../support/get-or-create.js';
import { outputPrefixes } from './jobs.js';
import type { RigLoader } from './rig-loader.js';

/** Two tasks can collide only if the file names of one begin with the other's prefix. This loads no rig. */
function suspectsAmong(tasks: Task[]): Task[] {
  const prefixes = tasks.flatMap((task) => {
    const kind = task.command === 'frames' ? 'sheet' : task.command;
    return outputPrefixes(task).map(({ folder, name }) => ({ task, name, place: `${kind} ${folder}` }));
  });
  const byPrefix = new Map<string, Task[]>();
  for (const { task, place, name } of prefixes) getOrCreate(byPrefix, place + name, (): Task[] => []).push(task);

  const suspects = new Set<Task>();
  const clashing = new Set<Task[]>();
  for (const { task, place, name } of prefixes) {
    const cuts = [...name.matchAll(/[^\p{L}\p{N}]/gu)].flatMap(({ index }) => [index, index + 1]);
    for (const cut of [0, ...cuts, name.length]) {
      const others = byPrefix.get(place + name.slice(0, cut));
      if (!others?.some((other) => other !== task)) continue;
      suspects.add(task);
      clashing.add(others);
    }
  }
  for (const task of [...clashing].flat()) suspects.add(task);
  return tasks.filter((task) => suspects.has(task));
}

async function claimsOf(task: Task, loader: RigLoader): Promise<Claim[]> {
  try {
    const baker = await task.getBaker();
    const loaded = await loader.loadTaskAhead(task);
    const copies = baker.copies?.(loaded) ?? [];
    return [
      ...baker.claims(loaded).map((name) => ({ file: path.join(task.folder, name) })),
      ...copies.map(([name, bytes]) => ({ file: path.join(task.folder, name), hash: contentHash(bytes) })),
    ];
  } catch {
    // The task will fail again when it is baked, with its own message, and will write nothing.
    return [];
  }
}

export interface RunTasks {
  /** Every task of the run, including those of other shards. */
  all: Task[];
  /** The files of the tasks that need no bake. */
  upToDate?: Map<Task, Claim[]>;
}

/** Claims what can be known of the tasks' files before any is baked. */
export async function findCollisions(
  { all, upToDate = new Map() }: RunTasks,
  claims: Claims,
  loader: RigLoader,
  signal?: AbortSignal,
): Promise<RigbakeError[]> {
  const errors = [...upToDate].flatMap(([task, files]) => claims.add(task, files) ?? []);
  for (const task of suspectsAmong(all).filter((suspect) => !upToDate.has(suspect))) {
    await nextTurn();
    signal?.throwIfAborted();
    const collision = claims.add(task, await claimsOf(task, loader));
    if (collision) errors.push(collision);
  }
  return errors;
}
