import type { Command } from 'commander';
import { counted } from '../../src/support/words.js';
import { commander } from '../context.js';
import { withExamples } from '../flags.js';
import { printResult } from '../terminal.js';

export function initCommand(): Command {
  const command = new commander.Command('init')
    .description('Writes a first rigbake.config.json for the rigs in a folder.')
    .argument('[folder]', 'where to look, and where the config goes', '.')
    .option('--preset <name>', "the jobs' preset", 'json')
    .action(async (folder: string, { preset }: { preset: string }) => {
      const { writeFirstConfig } = await import('../../src/incremental/init.js');
      const { file, rigs } = await writeFirstConfig(folder, preset);
      printResult(`wrote ${file} for ${counted(rigs, 'rig')}; \`rigbake build\` runs it`);
    });
  return withExamples(command, 'init --preset phaser');
}
