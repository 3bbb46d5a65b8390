import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import type { CliContext } from '../context.js';
import { withExamples } from '../flags.js';

export function bakeIkCommand(context: CliContext): Command {
  return withExamples(
    bakeCommand('bake-ik', 'Writes rigs again in their own format, with IK solved into plain keys.', context),
    'bake-ik hero.skf -o without-ik --tolerance 0.5',
    'bake-ik hero.json -o plain --keep path --prune --binary',
  );
}
