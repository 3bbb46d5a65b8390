import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import { withExamples } from '../flags.js';
import type { Session } from '../session.js';

export function videoCommand(session: Session): Command {
  return withExamples(
    bakeCommand('video', 'Records a video of each clip, through ffmpeg.', session),
    'video hero.skf -o videos --fit 1080x1080',
    'video hero.skf --clip walk -o walk.webm --loops 3',
  );
}
