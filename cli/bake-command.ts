import type { Command } from 'commander';
import type { BakeCommand, Options } from '../src/options/options.js';
import { type Context, commander } from './context.js';
import { addOptions, addRunFlags, type RunFlags } from './flags.js';
import { Reporter } from './reporter.js';

export const INPUTS_HELP = 'rig files, folders or globs';

/** The shape of the four commands that take inputs and write outputs. */
export function bakeCommand(name: BakeCommand, description: string, context: Context): Command {
  const command = new commander.Command(name).description(description).argument('<input...>', INPUTS_HELP);
  return addRunFlags(addOptions(command, name)).action(
    async (inputs: string[], { jobs, shard, json, quiet, ...options }: Options & RunFlags) => {
      const reporter = new Reporter({ jobs, shard, json, quiet }, context);
      const { runCommand } = await import('../src/batch/run-command.js');
      reporter.finish(await runCommand(name, inputs, { ...options, ...reporter.runOptions() }));
    },
  );
}
