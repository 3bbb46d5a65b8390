import path from 'node:path';
import type { Task } from '../commands/command.js';
import { loadRigFile } from '../formats/load.js';
import { fileKey } from '../output/paths.js';
import { RigbakeError } from '../support/errors.js';
import { safeRigName } from '../support/names.js';

export function collision(file: string, first: Task, second: Task): RigbakeError {
  const [one, other] = [first.input.file, second.input.file];
  return one === other
    ? new RigbakeError(`two jobs would both write ${file}`, 'Give them different outputs, or a "name".', one)
    : new RigbakeError(
        `${other} would write the same file, ${file}`,
        'Rename one of the two, or bake them into different folders.',
        one,
      );
}

/** Tasks can collide only if the one's name is the other's, or that and more. This finds them without loading any. */
function suspects(tasks: Task[]): Task[] {
  const stemOf = ({ input, settings, fileName }: Task): string =>
    fileName ?? (settings.name ?? '{rig}').replaceAll('{rig}', () => safeRigName(input.name)).split('{')[0];
  const keyOf = (task: Task, stem: string): string =>
    `${task.command === 'frames' ? 'sheet' : task.command} ${fileKey(path.join(task.folder, `_${stem}`))}`;
  const byStem = new Map<string, Task[]>();
  for (const task of tasks) {
    const key = keyOf(task, stemOf(task));
    byStem.set(key, (byStem.get(key) ?? []).concat(task));
  }

  const found = new Set<Task>();
  for (const task of tasks) {
    const stem = stemOf(task);
    const cuts = [...stem.matchAll(/[-@]/g)].map(({ index }) => index);
    const others = [0, ...cuts, stem.length]
      .flatMap((cut) => byStem.get(keyOf(task, stem.slice(0, cut))) ?? [])
      .filter((other) => other !== task);
    if (others.length > 0) for (const suspect of [task, ...others]) found.add(suspect);
  }
  return tasks.filter((task) => found.has(task));
}

/** `known` gives the outputs of a task that need not be loaded to learn them. */
export async function findCollisions(
  tasks: Task[],
  known: (task: Task) => string[] | undefined,
): Promise<RigbakeError[]> {
  const claimsOf = async (task: Task): Promise<string[]> => {
    try {
      return (await task.baker())
        .claims(task, await loadRigFile(task.input, task.settings))
        .map((name) => path.join(task.folder, name));
    } catch {
      // It will fail again, with its own message, and write nothing.
      return [];
    }
  };
  const owners = new Map<string, Task>();
  const errors: RigbakeError[] = [];
  for (const task of suspects(tasks)) {
    const files = known(task) ?? (await claimsOf(task));
    const taken = files.find((file) => owners.has(fileKey(file)));
    const owner = taken === undefined ? undefined : owners.get(fileKey(taken));
    if (owner && taken !== undefined) errors.push(collision(taken, owner, task));
    else for (const file of files) owners.set(fileKey(file), task);
  }
  return errors;
}
