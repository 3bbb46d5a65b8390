import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import { withExamples } from '../flags.js';
import type { Session } from '../session.js';

export function sheetCommand(session: Session): Command {
  return withExamples(
    bakeCommand('sheet', 'Packs frames into sprite sheets, with metadata for an engine.', session),
    'sheet hero.skf -o baked --scale 0.5 --preview',
    'sheet art -o baked --preset pixi --fit 256x256',
  );
}
