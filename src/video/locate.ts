import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { codeOf, messageOf, RigbakeError } from '../support/errors.js';
import { require } from '../support/package.js';
import { kill, killOnStop, SPAWN_OPTIONS } from './kill.js';

export const HOW_TO_INSTALL =
  'Install a full ffmpeg (`apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`), or name one with --ffmpeg or FFMPEG_PATH.';

const PROBE_TIMEOUT_SECONDS = 60;

export interface Ffmpeg {
  path: string;
  encoders: Set<string>;
  /** libavcodec's version as 1000 * major + minor: 58054 for ffmpeg 4.2. Infinity if ffmpeg prints none. */
  codecVersion: number;
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

function findOnPath(environment: NodeJS.ProcessEnv): string | undefined {
  const name = process.platform === 'win32' ? 'ffmpeg.exe' : 'ffmpeg';
  const folders = (environment.PATH ?? '').split(path.delimiter).filter(Boolean);
  return folders.map((folder) => path.resolve(folder, name)).find(isExecutable);
}

function findBundled(): string | undefined {
  try {
    const { path: file } = require('@ffmpeg-installer/ffmpeg') as { path: string };
    // The package's install script sets the executable bit, but package managers often skip such scripts.
    if (!isExecutable(file)) fs.chmodSync(file, 0o755);
    return file;
  } catch {
    return undefined;
  }
}

/** What `ffmpeg -encoders` prints: the versions of its libraries, and its encoders. */
async function probe(file: string, signal?: AbortSignal): Promise<string> {
  const printed = { stdout: '', stderr: '' };
  let cause: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    const child = spawn(file, ['-encoders'], { ...SPAWN_OPTIONS, stdio: ['ignore', 'pipe', 'pipe'] });
    killOnStop(child, signal);
    timer = setTimeout(() => {
      cause = `it gave no answer in ${PROBE_TIMEOUT_SECONDS} seconds`;
      kill(child);
    }, 1000 * PROBE_TIMEOUT_SECONDS);
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        printed[name] += text;
      });
    }
    const [code, killedBy] = await once(child, 'close');
    if (code !== 0) cause ??= printed.stderr.trim().split('\n').at(-1) || `it ended with ${killedBy ?? `code ${code}`}`;
  } catch (error) {
    cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
  } finally {
    clearTimeout(timer);
  }
  signal?.throwIfAborted();
  if (cause) throw new RigbakeError(`this ffmpeg cannot be run (${cause})`, HOW_TO_INSTALL, file);
  return `${printed.stderr}\n${printed.stdout}`;
}

/** Finds ffmpeg, and probes its version and encoders. */
export async function locateFfmpeg(
  given: string | undefined,
  environment: NodeJS.ProcessEnv,
  signal?: AbortSignal,
): Promise<Ffmpeg> {
  const file = given || environment.FFMPEG_PATH || findOnPath(environment) || findBundled();
  if (!file) throw new RigbakeError('video needs ffmpeg, and none was found', HOW_TO_INSTALL);
  const listing = await probe(file, signal);
  const [, major, minor] = /libavcodec\s+(\d+)\.\s*(\d+)/.exec(listing) ?? [];
  return {
    path: file,
    encoders: new Set([...listing.matchAll(/^ V\S{5} (\S+)/gm)].map(([, name]) => name)),
    codecVersion: major === undefined ? Infinity : 1000 * Number(major) + Number(minor),
  };
}
