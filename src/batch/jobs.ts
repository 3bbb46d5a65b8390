import path from 'node:path';
import type { Baker, BakeSettings, Task } from '../commands/command.js';
import { BAKERS } from '../commands/list.js';
import type { BakeCommand } from '../options/options.js';
import { writesOneFile } from '../output/out-path.js';
import { type RigbakeError, UsageError } from '../support/errors.js';
import { findRigs } from './find-rigs.js';

/** One command, for some inputs. */
export interface Job {
  command: BakeCommand;
  inputs: readonly string[];
  settings: BakeSettings;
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
    const isFile = writesOneFile(command, settings);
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
    for (const input of found.rigs) {
      const place = isFile
        ? { folder: path.dirname(settings.out), fileName: path.basename(settings.out) }
        : { folder: path.join(settings.out, input.subfolder) };
      tasks.push({ command, settings, input, baker, ...place });
    }
    errors.push(...found.errors);
  }
  return { tasks, errors };
}
