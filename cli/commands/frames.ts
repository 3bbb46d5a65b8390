import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import { withExamples } from '../flags.js';
import type { Session } from '../session.js';

export function framesCommand(session: Session): Command {
  return withExamples(
    bakeCommand('frames', 'Writes a PNG of each frame, untrimmed and all of one size.', session),
    'frames hero.skf -o frames --clip walk --fps 12',
  );
}
