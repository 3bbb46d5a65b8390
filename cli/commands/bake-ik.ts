import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import { withExamples } from '../flags.js';
import type { Session } from '../session.js';

export function bakeIkCommand(session: Session): Command {
  return withExamples(
    bakeCommand('bake-ik', 'Writes rigs again in their own format, with IK solved into plain keys.', session),
    'bake-ik hero.skf -o without-ik --tolerance 0.5',
  );
}
