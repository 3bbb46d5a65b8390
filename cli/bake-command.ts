import type { Command } from 'commander';
import type { BakeCommand, Options } from '../src/options/options.js';
import { type CliContext, commander } from './context.js';
import { addOptions, addRunFlags, type RunFlags } from './flags.js';
import { Reporter } from './reporter.js';

export const INPUTS_HELP = 'rig files, folders or globs';

/** Builds one of the four commands that read rigs and write files: sheet, video, frames and bake-ik. */
export function bakeCommand(name: BakeCommand, description: string, context: CliContext): Command {
  const command = new commander.Command(name).description(description).argument('<input...>', INPUTS_HELP);
  return addRunFlags(addOptions(command, name)).action(
    async (inputs: string[], { jobs, shard, json, quiet, ...options }: Options & RunFlags) => {
      const reporter = new Reporter({ jobs, shard, json, quiet }, context);
      const { runCommand } = await import('../src/batch/run-command.js');
      reporter.finish(await runCommand(name, inputs, { ...options, ...reporter.runOptions() }));
    },
  );
}
