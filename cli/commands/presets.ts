import type { Command } from 'commander';
import { commander } from '../context.js';
import { withExamples } from '../flags.js';
import { printJson, printResult } from '../terminal.js';

export function presetsCommand(): Command {
  const command = new commander.Command('presets')
    .description('Lists the built-in presets.')
    .option('--json', 'prints them as JSON, with the paths of their files')
    .action(async ({ json }: { json?: boolean }) => {
      const presets = (await import('../../src/options/presets.js')).listPresets();
      if (json) printJson(presets, 2);
      else for (const { name, description } of presets) printResult(`${name.padEnd(10)}${description}`);
    });
  return withExamples(command, 'presets');
}
