import type { Command } from 'commander';
import type { LoadOptions, PoseOptions } from '../../src/library/load-rig.js';
import { commander } from '../context.js';
import { addIgnoredRunFlags, addOptions, type RunFlags, withExamples } from '../flags.js';
import { printJson, printWarning } from '../terminal.js';

type PoseFlags = LoadOptions & PoseOptions & RunFlags;

export function poseCommand(): Command {
  const command = new commander.Command('pose')
    .description("Prints one clip's bones and drawn shapes as JSON, in rig space.")
    .argument('<input>', 'a rig');
  addIgnoredRunFlags(command).addOption(new commander.Option('--json').hideHelp());
  addOptions(command, 'pose').action(
    async (
      input: string,
      { atlas, art, imageRoot, limit, json: _json, jobs: _jobs, quiet: _quiet, ...options }: PoseFlags,
    ) => {
      const { loadRig } = await import('../../src/library/load-rig.js');
      const rig = await loadRig(input, { atlas, art, imageRoot, limit });
      for (const warning of rig.warnings) printWarning(`${input}: ${warning}`);
      printJson(rig.pose(options));
    },
  );
  return withExamples(command, 'pose hero.skf --clip walk --at 0,0.25');
}
