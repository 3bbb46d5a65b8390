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

const RUN_FLAGS_HEADING = 'Running:';

/** Adds the command's flags from the option table. Their values stay strings, since the library validates them. */
export function addOptions(command: Command, name: CommandName): Command {
  const defaults: Record<string, unknown> = DEFAULTS;
  for (const [key, { valueType, placeholder, help, heading }] of optionsOf(name)) {
    const flag = flagOf(key);
    command.optionsGroup(`${heading}:`);
    if (valueType.isSwitch) {
      // The help shows only the form that changes the default. The hidden form exists to override a preset.
      const isOnByDefault = defaults[key] === true;
      command.addOption(new commander.Option(flag, help).hideHelp(isOnByDefault));
      command.addOption(new commander.Option(`--no-${flag.slice(2)}`, help).hideHelp(!isOnByDefault));
      continue;
    }
    const option = new commander.Option(
      `${key === 'out' ? '-o, ' : ''}${flag} <${placeholder}>`,
      key in defaults ? `${help} (default: ${defaults[key]})` : help,
    );
    if (valueType.isRepeatable) option.argParser((text: string, earlier: string[] = []) => [...earlier, text]);
    command.addOption(option);
  }
  return command.optionsGroup(RUN_FLAGS_HEADING).helpOption('-h, --help', 'prints this help');
}

export function addRunFlags(command: Command): Command {
  return command
    .optionsGroup(RUN_FLAGS_HEADING)
    .option('--jobs <n>', 'threads; the output is the same for every n (default: the available cores)')
    .option('--shard <i/n>', 'bakes the ith of n shares of the rigs, from 1')
    .option('--json', 'prints a report of written and up-to-date files, warnings and errors')
    .option('--quiet', 'prints only warnings and errors');
}

/** Makes a command that only prints accept --jobs and --quiet, so that a script can pass them to every command. */
export function addIgnoredRunFlags(command: Command): Command {
  for (const flag of ['--jobs <n>', '--quiet']) command.addOption(new commander.Option(flag).hideHelp());
  return command;
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((line) => `  rigbake ${line}`).join('\n')}`,
  );
}
