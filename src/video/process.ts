import type { ChildProcess } from 'node:child_process';
import type { FfmpegCommand } from 'fluent-ffmpeg';
import { RigbakeError } from '../support/errors.js';
import { require } from '../support/package.js';

const fluentFfmpeg = require('fluent-ffmpeg') as typeof import('fluent-ffmpeg');

/** The parts of fluent-ffmpeg 2.1.3 that its public interface does not reach. */
interface Internals {
  ffmpegProc: ChildProcess;
  _getFfmpegPath(done: (error: null, path: string) => void): void;
  _checkCapabilities(done: () => void): void;
  availableEncoders(done: (error: null, encoders: object) => void): void;
}

export interface Invocation {
  ffmpeg: string;
  /** Describe the raw frames. */
  inputOptions: string[];
  /** Paths are absolute, so that none reads as an option or a protocol. */
  otherInput?: string;
  outputOptions: string[];
  output: string;
}

function commandFor(invocation: Invocation): FfmpegCommand & Internals {
  const command = fluentFfmpeg() as FfmpegCommand & Internals;
  // Its path is global, and its checks run ffmpeg three more times and misread the listings of version 7.
  const overrides: Omit<Internals, 'ffmpegProc'> = {
    _getFfmpegPath: (done) => done(null, invocation.ffmpeg),
    _checkCapabilities: (done) => done(),
    availableEncoders: (done) => done(null, {}),
  };
  Object.assign(command, overrides);
  // Separate arguments, since it splits a list's entries at a space.
  command.input('pipe:0').inputOptions(...invocation.inputOptions);
  if (invocation.otherInput) command.input(invocation.otherInput).inputOptions('-f', 'png_pipe');
  command.output(invocation.output).outputOptions(...invocation.outputOptions);
  return command;
}

function failure(error: Error, log: string | null): RigbakeError {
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

/** Streams frames to ffmpeg, one at a time: a frame's buffer is free again once the next is asked for. */
export async function runFfmpeg(invocation: Invocation, frames: AsyncIterable<Uint8Array>): Promise<void> {
  const command = commandFor(invocation);
  const ended = new Promise<RigbakeError | undefined>((resolve) => {
    command.on('end', () => resolve(undefined));
    command.on('error', (error: Error, _output: string | null, log: string | null) => resolve(failure(error, log)));
  });
  const child = await new Promise<ChildProcess | undefined>((resolve) => {
    command.on('start', () => resolve(command.ffmpegProc));
    void ended.then(() => resolve(undefined));
    command.run();
  });
  // A broken pipe is reported by the write that meets it.
  const input = child?.stdin?.on('error', () => undefined);

  let isComplete = input !== undefined;
  try {
    for await (const frame of frames) {
      isComplete = await new Promise<boolean>((resolve) =>
        input ? input.write(frame, (error) => resolve(!error)) : resolve(false),
      );
      if (!isComplete) break;
    }
  } catch (error) {
    child?.kill('SIGKILL');
    await ended;
    throw error;
  }
  input?.end();
  const error = await ended;
  if (error) throw error;
  if (!isComplete) throw failure(new Error('ffmpeg stopped before it had read all frames'), null);
}
