import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import type { CliContext } from '../context.js';
import { withExamples } from '../flags.js';

export function sheetCommand(context: CliContext): Command {
  return withExamples(
    bakeCommand('sheet', 'Packs frames into sprite sheets, with metadata for an engine.', context),
    'sheet hero.skf -o baked --scale 0.5 --preview',
    'sheet art -o baked --preset pixi --fit 256x256',
  );
}
