import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import type { CliContext } from '../context.js';
import { withExamples } from '../flags.js';

export function framesCommand(context: CliContext): Command {
  return withExamples(
    bakeCommand('frames', 'Writes a PNG of each frame, untrimmed and all of one size.', context),
    'frames hero.skf -o frames --clip walk --fps 12',
  );
}
