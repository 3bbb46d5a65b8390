import type { Command } from 'commander';
import { bakeCommand } from '../bake-command.js';
import type { CliContext } from '../context.js';
import { withExamples } from '../flags.js';

export function videoCommand(context: CliContext): Command {
  return withExamples(
    bakeCommand('video', 'Records a video of each clip, through ffmpeg.', context),
    'video hero.skf -o videos --fit 1080x1080',
    'video hero.skf --clip walk -o walk.webm --loops 3',
  );
}
