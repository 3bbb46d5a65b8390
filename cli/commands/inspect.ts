import type { Command } from 'commander';
import type { ArmatureInfo, RigInfo } from '../../src/commands/inspect.js';
import type { LoadOptions } from '../../src/library/load-rig.js';
import { quote } from '../../src/support/errors.js';
import { counted } from '../../src/support/words.js';
import { INPUTS_HELP } from '../bake-command.js';
import { type CliContext, commander, EXIT_CODES } from '../context.js';
import { addIgnoredRunFlags, addOptions, type RunFlags, withExamples } from '../flags.js';
import { printError, printJson, printResult, printWarning } from '../terminal.js';

function armatureLines(
  { name, bones, slots, bounds, skins, defaultSkins, features, clips }: ArmatureInfo,
  isDefault: boolean,
): string[] {
  const size = bounds ? `${bounds.width}x${bounds.height} at rest` : 'draws nothing';
  const skinNames = skins.map((skin) => quote(skin) + (defaultSkins.includes(skin) ? ' (shown)' : ''));
  return [
    `  armature ${quote(name)}${isDefault ? ' (default)' : ''}: ${counted(bones.length, 'bone')}, ${size}`,
    `    features: ${features.join(', ') || 'none'}`,
    `    skins: ${skinNames.join(', ') || 'none'}`,
    `    slots: ${slots.map(quote).join(', ') || 'none'}`,
    ...clips.map(
      (clip) =>
        `    clip ${quote(clip.name)}: ${Number(clip.duration.toFixed(3))} s at ${clip.fps} fps, ${clip.loops ? 'loops' : 'plays once'}`,
    ),
  ];
}

function printRig({ file, format, images, armatures, defaultArmature }: RigInfo & { file: string }): void {
  printResult(`${file}: ${format}, ${counted(images.length, 'image')}`);
  for (const armature of armatures)
    armatureLines(armature, armatures.length > 1 && armature.name === defaultArmature).forEach(printResult);
}

export function inspectCommand(context: CliContext): Command {
  const command = new commander.Command('inspect')
    .description("Lists rigs' formats, armatures, clips, skins, slots, sizes and features.")
    .argument('<input...>', INPUTS_HELP);
  addOptions(addIgnoredRunFlags(command), 'inspect')
    .option('--json', 'prints { rigs, warnings, errors }, with the names of the bones too')
    .action(async (inputs: string[], { json, jobs: _jobs, quiet: _quiet, ...options }: LoadOptions & RunFlags) => {
      const { inspectAll } = await import('../../src/batch/inspect-inputs.js');
      const report = await inspectAll(inputs, options, context.signal);
      report.warnings.forEach(printWarning);
      report.errors.forEach(printError);
      if (json) printJson(report, 2);
      else report.rigs.forEach(printRig);
      if (report.errors.length > 0) context.exitCode = EXIT_CODES.failed;
    });
  return withExamples(command, 'inspect hero.skf');
}
