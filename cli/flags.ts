import type { Command } from 'commander';
import { type CommandName, DEFAULTS } from '../src/options/options.js';
import { flagOf, optionsOf } from '../src/options/table.js';
import { commander } from './context.js';

export interface RunFlags {
  jobs?: string;
  shard?: string;
  json?: boolean;
  quiet?: boolean;
}

const RUNNING = 'Running:';

/** Adds the command's options from the table. Their values stay text: the library checks them. */
export function addOptions(command: Command, name: CommandName): Command {
  const defaults: Record<string, unknown> = DEFAULTS;
  for (const [key, { kind, value, help, heading }] of optionsOf(name)) {
    const flag = flagOf(key);
    command.optionsGroup(`${heading}:`);
    if (kind.isSwitch) {
      // The other form exists to override a preset.
      const isOn = defaults[key] === true;
      command.addOption(new commander.Option(flag, help).hideHelp(isOn));
      command.addOption(new commander.Option(`--no-${flag.slice(2)}`, help).hideHelp(!isOn));
      continue;
    }
    const option = new commander.Option(
      `${key === 'out' ? '-o, ' : ''}${flag} <${value}>`,
      key in defaults ? `${help} (default: ${defaults[key]})` : help,
    );
    if (kind.repeats) option.argParser((text: string, earlier: string[] = []) => [...earlier, text]);
    command.addOption(option);
  }
  return command.optionsGroup(RUNNING).helpOption('-h, --help', 'prints this help');
}

export function addRunFlags(command: Command): Command {
  return command
    .optionsGroup(RUNNING)
    .option('--jobs <n>', 'threads; the output is the same for every n (default: the available cores)')
    .option('--shard <i/n>', 'bakes the ith of n shares of the rigs, from 1')
    .option('--json', 'prints a report of written and up-to-date files, warnings and errors')
    .option('--quiet', 'prints only warnings and errors');
}

/** For commands that print and bake nothing: a script may pass these to every command. */
export function tolerateRunFlags(command: Command): Command {
  for (const flag of ['--jobs <n>', '--quiet']) command.addOption(new commander.Option(flag).hideHelp());
  return command;
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((line) => `  rigbake ${line}`).join('\n')}`,
  );
}
