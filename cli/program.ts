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
import { type CliContext, commander, EXIT_CODES } from './context.js';
import { catchStreamErrors, flushStdout, printError, writeStdout } from './terminal.js';
import { tuneV8 } from './v8-flags.js';

const COMMANDS: Record<string, (context: CliContext) => Command> = {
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
const SIGNAL_EXIT_CODES = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };
const CLEANUP_TIMEOUT_MS = 4000;

/** If `name` is a command, only that command is registered: setting up the flags of all commands takes time. */
export function createProgram(context: CliContext, name = ''): Command {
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
 * The first signal aborts the run and lets it clean up. A second signal, or the cleanup timeout, exits at once. Exiting
 * also kills ffmpeg and removes unfinished files.
 */
function abortOnSignals(controller: AbortController): void {
  for (const [name, code] of Object.entries(SIGNAL_EXIT_CODES)) {
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(code);
      setTimeout(() => process.exit(code), CLEANUP_TIMEOUT_MS).unref();
      controller.abort(code);
    });
  }
}

function createContext(controller: AbortController): CliContext {
  let isListening = false;
  return {
    exitCode: EXIT_CODES.ok,
    // Handlers are installed on first use. A command that never reads `signal` cannot abort, so it keeps the default
    // signal handling.
    get signal(): AbortSignal {
      if (!isListening) abortOnSignals(controller);
      isListening = true;
      return controller.signal;
    },
  };
}

async function runProgram(args: string[]): Promise<number> {
  const controller = new AbortController();
  const context = createContext(controller);
  try {
    await createProgram(context, args[0]).hook('preAction', tuneV8).parseAsync(args, { from: 'user' });
    return context.exitCode;
  } catch (error) {
    if (controller.signal.aborted) {
      printError('stopped; the rigs that were not finished left nothing behind');
      return controller.signal.reason;
    }
    if (error instanceof commander.CommanderError)
      return (error as CommanderError).exitCode === 0 ? EXIT_CODES.ok : EXIT_CODES.wrongCall;
    printError((error instanceof RigbakeError ? error : explainUnexpected(error)).message);
    return error instanceof UsageError ? EXIT_CODES.wrongCall : EXIT_CODES.failed;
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
  return code || EXIT_CODES.failed;
}
