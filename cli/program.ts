import type { Command, CommanderError } from 'commander';
import { messageOf, RigbakeError, UsageError } from '../src/support/errors.js';
import { packageVersion } from '../src/support/package.js';
import { bakeIkCommand } from './commands/bake-ik.js';
import { buildCommand } from './commands/build.js';
import { framesCommand } from './commands/frames.js';
import { initCommand } from './commands/init.js';
import { inspectCommand } from './commands/inspect.js';
import { poseCommand } from './commands/pose.js';
import { presetsCommand } from './commands/presets.js';
import { sheetCommand } from './commands/sheet.js';
import { videoCommand } from './commands/video.js';
import { type Context, commander, EXIT } from './context.js';
import { printError } from './terminal.js';

const COMMANDS = [
  sheetCommand,
  videoCommand,
  framesCommand,
  bakeIkCommand,
  buildCommand,
  initCommand,
  inspectCommand,
  poseCommand,
  presetsCommand,
];
const SIGNAL_EXITS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };

export function createProgram(context: Context): Command {
  const program = new commander.Command('rigbake')
    .description(
      'Bakes 2D skeletal rigs (SkelForm, DragonBones, Keyframe Studio, bonanimous) into sprite sheets, video and rigs without IK.',
    )
    .version(packageVersion())
    .exitOverride()
    .addHelpText(
      'after',
      '\nExample:\n  rigbake sheet hero.skf -o baked --scale 0.5\n\n`rigbake <command> --help` lists the options of a command.',
    );
  for (const create of COMMANDS) program.addCommand(create(context).exitOverride());
  return program;
}

/** The first signal lets the run clear up; a second ends the process at once. */
function stopOnSignals(stop: AbortController): void {
  for (const [name, code] of Object.entries(SIGNAL_EXITS)) {
    process.on(name, () => (stop.signal.aborted ? process.exit(code) : stop.abort(code)));
  }
}

/** Returns the exit code. */
export async function run(args: string[]): Promise<number> {
  const stop = new AbortController();
  const context: Context = { signal: stop.signal, exitCode: EXIT.ok };
  stopOnSignals(stop);
  // A reader such as `head` may close the pipe early.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  try {
    await createProgram(context).parseAsync(args, { from: 'user' });
    return context.exitCode;
  } catch (error) {
    if (stop.signal.aborted) {
      printError('stopped; the rigs that were not finished left nothing behind');
      return stop.signal.reason;
    }
    if (error instanceof commander.CommanderError)
      return (error as CommanderError).exitCode === 0 ? EXIT.ok : EXIT.wrongCall;
    printError(
      error instanceof RigbakeError
        ? error.message
        : `unexpected failure (${messageOf(error)}). This is a fault in rigbake: please report it.`,
    );
    return error instanceof UsageError ? EXIT.wrongCall : EXIT.failed;
  }
}
