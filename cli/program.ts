import type { Worker } from 'node:worker_threads';
import type { Command, CommanderError } from 'commander';
import { explainUnexpected, messageOf, RigbakeError, UsageError } from '../src/support/errors.js';
import { packageVersion } from '../src/support/package.js';
import { keepForPool } from '../src/threads/start.js';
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
import { catchStreamErrors, flushStdout, printError, writeStdout } from './terminal.js';
import { tuneV8 } from './v8-flags.js';

const COMMANDS: Record<string, (context: Context) => Command> = {
  sheet: sheetCommand,
  video: videoCommand,
  frames: framesCommand,
  'bake-ik': bakeIkCommand,
  build: buildCommand,
  init: initCommand,
  inspect: inspectCommand,
  pose: poseCommand,
  presets: presetsCommand,
};
const SIGNAL_EXITS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };
const CLEARING_UP_MS = 4000;

/** Given the name of a command, it leaves out the others, whose hundreds of options take time to set up. */
export function createProgram(context: Context, name = ''): Command {
  const program = new commander.Command('rigbake')
    .description(
      'Bakes 2D skeletal rigs (Spine, SkelForm, DragonBones, Keyframe Studio, bonanimous) into sprite sheets, video and rigs without IK.',
    )
    .version(packageVersion())
    .configureOutput({ writeOut: writeStdout })
    .exitOverride()
    .addHelpText(
      'after',
      '\nExample:\n  rigbake sheet hero.skf -o baked --scale 0.5\n\n`rigbake <command> --help` lists the options of a command.',
    );
  for (const create of Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS))
    program.addCommand(create(context).configureOutput({ writeOut: writeStdout }).exitOverride());
  return program;
}

/**
 * The first signal lets the run clear up. A second, or a run that takes too long over it, ends the process at once;
 * ffmpeg and unfinished files go with it.
 */
function stopOnSignals(stop: AbortController): void {
  for (const [name, code] of Object.entries(SIGNAL_EXITS)) {
    process.on(name, () => {
      if (stop.signal.aborted) process.exit(code);
      setTimeout(() => process.exit(code), CLEARING_UP_MS).unref();
      stop.abort(code);
    });
  }
}

function createContext(stop: AbortController): Context {
  let isListening = false;
  return {
    exitCode: EXIT.ok,
    // A command that never asks could not heed a signal, so the system's own way of ending it stays.
    get signal(): AbortSignal {
      if (!isListening) stopOnSignals(stop);
      isListening = true;
      return stop.signal;
    },
  };
}

async function runProgram(args: string[]): Promise<number> {
  const stop = new AbortController();
  const context = createContext(stop);
  try {
    await createProgram(context, args[0]).hook('preAction', tuneV8).parseAsync(args, { from: 'user' });
    return context.exitCode;
  } catch (error) {
    if (stop.signal.aborted) {
      printError('stopped; the rigs that were not finished left nothing behind');
      return stop.signal.reason;
    }
    if (error instanceof commander.CommanderError)
      return (error as CommanderError).exitCode === 0 ? EXIT.ok : EXIT.wrongCall;
    printError((error instanceof RigbakeError ? error : explainUnexpected(error)).message);
    return error instanceof UsageError ? EXIT.wrongCall : EXIT.failed;
  }
}

/** Returns the exit code. */
export async function run(args: string[], earlyThread?: Worker): Promise<number> {
  if (earlyThread) keepForPool(earlyThread);
  catchStreamErrors();
  const code = await runProgram(args);
  const stdoutError = await flushStdout();
  if (stdoutError === undefined) return code;
  printError(
    `the results cannot be written to stdout (${messageOf(stdoutError)}). Check where it leads, and run it again.`,
  );
  return code || EXIT.failed;
}
