import path from 'node:path';
import { statOf } from '../formats/support/storage.js';
import { type RigbakeError, UsageError } from '../support/errors.js';
import { formatOfFile } from '../video/formats.js';
import { findRigs } from './inputs.js';
import { BAKERS, type Baker, type Job, type Task } from './task.js';

/** Whether the job's output is one file rather than a folder. */
export function writesOneFile({ command, settings: { out, format } }: Pick<Job, 'command' | 'settings'>): boolean {
  const isVideo = formatOfFile(out) !== undefined || (format === 'apng' && /\.png$/i.test(out));
  const named = command === 'video' ? isVideo : command === 'bake-ik' && /\.(skfe?|json|dbbin|zip|kfs)$/i.test(out);
  return named && !statOf(out)?.isDirectory();
}

/** A task for each rig of each job, and an error for each input that gave none. */
export async function tasksOf(jobs: Job[]): Promise<{ tasks: Task[]; errors: RigbakeError[] }> {
  const tasks: Task[] = [];
  const errors: RigbakeError[] = [];
  // Only baked rigs could be mistaken for inputs.
  const outputs = jobs.filter(({ command }) => command === 'bake-ik').map(({ settings }) => settings.out);
  for (const job of jobs) {
    const { command, settings } = job;
    const found = await findRigs(job.inputs, settings.limits, outputs);
    const isFile = writesOneFile(job);
    if (isFile && found.rigs.length > 1) {
      throw new UsageError(
        `${found.rigs.length} rigs cannot go into one file`,
        'Give a folder as the output.',
        settings.out,
      );
    }
    let prepared: Promise<Baker> | undefined;
    const baker = (): Promise<Baker> => {
      prepared ??= BAKERS[command](settings);
      return prepared;
    };
    for (const rig of found.rigs) {
      const place = isFile
        ? { folder: path.dirname(settings.out), fileName: path.basename(settings.out) }
        : { folder: path.join(settings.out, rig.subfolder) };
      tasks.push({ command, settings, rig, baker, ...place });
    }
    errors.push(...found.errors);
  }
  return { tasks, errors };
}
