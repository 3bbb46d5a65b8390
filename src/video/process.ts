import type { ChildProcess, SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import type { Writable } from 'node:stream';
import type { FfmpegCommand } from 'fluent-ffmpeg';
import { codeOf, messageOf, RigbakeError } from '../support/errors.js';
import { require } from '../support/package.js';
import { kill, killOnStop, SPAWN_OPTIONS } from './kill.js';
import { HOW_TO_INSTALL } from './locate.js';

const fluentFfmpeg = require('fluent-ffmpeg') as typeof import('fluent-ffmpeg');

/** fluent-ffmpeg's record of what a stream has printed. */
interface OutputLog {
  get(): string;
}

type Spawn = (
  args: string[],
  options: SpawnOptions,
  onStart: unknown,
  onEnd: (error: Error | null, output?: OutputLog, log?: OutputLog) => void,
) => void;

/** The parts of fluent-ffmpeg 2.1.3 that its public interface does not reach. */
interface FluentFfmpegInternals {
  ffmpegProc: ChildProcess;
  _getFfmpegPath(done: (error: null, path: string) => void): void;
  _checkCapabilities(done: () => void): void;
  _spawnFfmpeg: Spawn;
  availableEncoders(done: (error: null, encoders: object) => void): void;
}

export interface FfmpegInvocation {
  ffmpeg: string;
  /** The options that describe the raw frames on stdin. */
  inputOptions: string[];
  /** Paths are absolute, so that none reads as an option or a protocol. */
  secondInput?: { file: string; options: string[] };
  outputOptions: string[];
  output: string;
}

/**
 * Wraps fluent-ffmpeg's spawn function to add `SPAWN_OPTIONS`, for which it has no setting.
 * A failure to start goes to `onEnd`, since fluent-ffmpeg would throw it where no caller can catch it.
 */
function guardedSpawn(spawn: Spawn): Spawn {
  const empty: OutputLog = { get: () => '' };
  return (args, options, onStart, onEnd) => {
    const notStarted = (error: unknown): void =>
      onEnd(new Error(`ffmpeg could not start (${codeOf(error) ?? messageOf(error)})`), empty, empty);
    try {
      spawn(args, { ...options, ...SPAWN_OPTIONS }, onStart, (error, output, log) =>
        log ? onEnd(error, output, log) : notStarted(error),
      );
    } catch (error) {
      notStarted(error);
    }
  };
}

function commandFor(invocation: FfmpegInvocation): FfmpegCommand & FluentFfmpegInternals {
  const command = fluentFfmpeg() as FfmpegCommand & FluentFfmpegInternals;
  // fluent-ffmpeg keeps one global path to ffmpeg. Its capability checks run ffmpeg three more times, and misread the
  // listings of ffmpeg 7. So both are overridden.
  const overrides: Omit<FluentFfmpegInternals, 'ffmpegProc'> = {
    _getFfmpegPath: (done) => done(null, invocation.ffmpeg),
    _checkCapabilities: (done) => done(),
    _spawnFfmpeg: guardedSpawn(command._spawnFfmpeg.bind(command)),
    availableEncoders: (done) => done(null, {}),
  };
  Object.assign(command, overrides);
  // The options are spread, since fluent-ffmpeg splits the entries of an array at a space.
  command.input('pipe:0').inputOptions(...invocation.inputOptions);
  if (invocation.secondInput)
    command.input(invocation.secondInput.file).inputOptions(...invocation.secondInput.options);
  command.output(invocation.output).outputOptions(...invocation.outputOptions);
  return command;
}

function ffmpegError(error: Error, log: string | null): RigbakeError {
  const [how] = error.message.split(/[:\n]/);
  const lines = (log ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const reason = lines.length > 0 ? `${how}: ${lines.slice(-3).join('; ')}` : how;
  return new RigbakeError(
    reason.replace(/\.$/, ''),
    'Check the free space and memory, or try another build with --ffmpeg.',
  );
}

/** An ffmpeg process that has been sent all its frames. Encoders buffer frames, so much of its work may remain. */
export interface RunningEncode {
  /** Settles once ffmpeg has exited. It is safe to await late: a rejection does not count as unhandled. */
  finished: Promise<void>;
}

function write(input: Writable, frame: Uint8Array): Promise<boolean> {
  return new Promise((resolve) => input.write(frame, (error) => resolve(!error)));
}

/**
 * Pipes frames to ffmpeg one at a time, so a frame's buffer may be reused once the next frame is requested.
 * If this function throws, ffmpeg has exited.
 */
export async function feedFfmpeg(
  invocation: FfmpegInvocation,
  frames: AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<RunningEncode> {
  const command = commandFor(invocation);
  const ended = new Promise<RigbakeError | undefined>((resolve) => {
    command.on('end', () => resolve(undefined));
    command.on('error', (error: Error, _output: string | null, log: string | null) => resolve(ffmpegError(error, log)));
  });
  const finished = ended.then((error) => {
    signal?.throwIfAborted();
    if (error) throw error;
    if (!fs.statSync(invocation.output, { throwIfNoEntry: false })?.size)
      throw new RigbakeError('ffmpeg ended without writing the video', HOW_TO_INSTALL);
  });
  const child = await new Promise<ChildProcess>((resolve, reject) => {
    command.on('start', () => resolve(command.ffmpegProc));
    finished.catch(reject);
    command.run();
  });
  killOnStop(child, signal);
  // The callback of `write` reports a broken pipe, so the error event is ignored.
  const input = child.stdin?.on('error', () => undefined);

  let isComplete = true;
  try {
    for await (const frame of frames) {
      isComplete = input !== undefined && (await write(input, frame));
      if (!isComplete) break;
    }
  } catch (error) {
    kill(child);
    await ended;
    throw error;
  }
  input?.end();
  if (isComplete) return { finished };
  const error = await ended;
  signal?.throwIfAborted();
  throw error ?? ffmpegError(new Error('ffmpeg stopped before it had read all frames'), null);
}
