import path from 'node:path';
import type { Baker, BakeSettings, Task } from '../commands/command.js';
import { BAKERS } from '../commands/list.js';
import type { BakeCommand } from '../options/options.js';
import { namePrefix } from '../output/names.js';
import { writesOneFile } from '../output/out-path.js';
import { contains, folderKey } from '../output/paths.js';
import { UsageError } from '../support/errors.js';
import { foldName } from '../support/names.js';
import { type FoundRigs, findRigs, type SearchOptions } from './find-rigs.js';
import type { SkipTest } from './list-files.js';

/** One command, for some inputs. */
export interface Job {
  command: BakeCommand;
  inputs: readonly string[];
  settings: BakeSettings;
}

export interface JobTasks extends Omit<FoundRigs, 'rigs'> {
  job: Job;
  tasks: Task[];
}

/** Only baked rigs could be mistaken for inputs, so only `bake-ik` keeps out of its own output folder. */
export function skipsOwnOutput({ command, settings: { out } }: Job, input: string): SkipTest {
  const isHidden = command === 'bake-ik' && !contains(out, input);
  return (file) => isHidden && contains(out, file);
}

/** A task for each rig of a job. */
export async function tasksOf(job: Job, { signal, skipsFor }: SearchOptions = {}): Promise<JobTasks> {
  const { command, settings } = job;
  const { rigs, ...problems } = await findRigs(job.inputs, settings.limits, {
    signal,
    skipsFor: skipsFor ?? ((input) => skipsOwnOutput(job, input)),
  });
  const isFile = writesOneFile(command, settings);
  if (isFile && rigs.length > 1)
    throw new UsageError(`${rigs.length} rigs cannot go into one file`, 'Give a folder as the output.', settings.out);
  let prepared: Promise<Baker> | undefined;
  const baker = (): Promise<Baker> => {
    prepared ??= BAKERS[command](settings, signal);
    return prepared;
  };
  const tasks = rigs.map((input): Task => {
    const place = isFile
      ? { folder: path.dirname(settings.out), fileName: path.basename(settings.out) }
      : { folder: path.join(settings.out, input.subfolder) };
    return { command, settings, input, baker, ...place };
  });
  return { job, tasks, ...problems };
}

/** What the `fileKey` of every file of a task begins with: its folder's part, and the rest. */
export function outputPrefix({ command, input, settings, folder, fileName }: Task): { folder: string; name: string } {
  let name: string;
  if (command !== 'bake-ik') name = fileName ?? namePrefix(command, input, settings);
  // A rig of several files brings along images of any name.
  else name = /\.(skfe?|kfs|zip)$/i.test(input.file) ? (fileName ?? input.name) : '';
  return { folder: path.join(folderKey(folder), path.sep), name: foldName(name).replaceAll('/', path.sep) };
}
