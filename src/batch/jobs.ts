import path from 'node:path';
import type { Baker, BakeSettings, Task } from '../commands/command.js';
import { BAKERS } from '../commands/list.js';
import { formatOnDisk } from '../formats/detect.js';
import type { BakeCommand } from '../options/options.js';
import { namePrefix, type RigInput } from '../output/names.js';
import { namesSpineBinary, writesOneFile } from '../output/out-path.js';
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

/** The absolute path of the folder that holds the records of a job's tasks. */
export function outputFolderOfJob({ command, settings }: Job): string {
  // If a binary's name stands for a folder instead, that folder does not exist yet, and so holds no records.
  const isFile = writesOneFile(command, settings) || namesSpineBinary(command, settings);
  return path.resolve(isFile ? path.dirname(settings.out) : settings.out);
}

/** Whether the inputs gave one rig and nothing else, and its main file can be written as a binary. */
function isOneConvertibleRig({ rigs, errors }: FoundRigs): boolean {
  return rigs.length === 1 && errors.length === 0 && formatOnDisk(rigs[0].file)?.encodeBinary !== undefined;
}

/** A task for each rig of a job. */
export async function tasksOf(job: Job, options: SearchOptions = {}): Promise<JobTasks> {
  const { command, settings } = job;
  const found = await findRigs(job.inputs, settings.limits, {
    skipsFor: (input) => skipsOwnOutput(job, input),
    ...options,
  });
  const { rigs, ...problems } = found;
  const isFile =
    writesOneFile(command, settings) || (namesSpineBinary(command, settings) && isOneConvertibleRig(found));
  if (isFile && rigs.length > 1)
    throw new UsageError(`${rigs.length} rigs cannot go into one file`, 'Give a folder as the output.', settings.out);
  let prepared: Promise<Baker> | undefined;
  const getBaker = (): Promise<Baker> => {
    prepared ??= BAKERS[command](settings, options.signal);
    return prepared;
  };
  const tasks = rigs.map((input): Task => {
    const place = isFile
      ? { folder: path.dirname(settings.out), fileName: path.basename(settings.out) }
      : { folder: path.join(settings.out, input.subfolder) };
    return { command, settings, rigs: [{ input, settings }], getBaker, ...place };
  });
  return { job, tasks, ...problems };
}

function namePrefixOf({ command, fileName, combinedName }: Task, rig: RigInput): string {
  if (command !== 'bake-ik') return fileName ?? combinedName ?? namePrefix(command, rig);
  // A rig of several files brings along images of any name.
  return /\.(skfe?|kfs|zip)$/i.test(rig.input.file) ? (fileName ?? rig.input.name) : '';
}

/** The `fileKey` of every file of a task begins with one of these: the folder's part, and then the name's. */
export function outputPrefixes(task: Task): { folder: string; name: string }[] {
  const folder = path.join(folderKey(task.folder), path.sep);
  return task.rigs.map((rig) => ({ folder, name: foldName(namePrefixOf(task, rig)).replaceAll('/', path.sep) }));
}
