import fs from 'node:fs';
import { codeOf } from '../src/support/errors.js';

/** Names come from strangers' files, so nothing in them may act on the terminal. */
export function harmless(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';
let isBarShown = false;
let lastWrite: Promise<void> | undefined;
let stdoutError: unknown;

export function hasTerminal(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== 'dumb';
}

export function clearBar(): void {
  if (isBarShown) process.stderr.write(CLEAR_LINE);
  isBarShown = false;
}

export function showBar(share: number, label: string): void {
  const filled = Math.round(share * BAR_WIDTH);
  const bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${String(Math.floor(share * 100)).padStart(3)}% `;
  // A wide letter takes two columns, and a line that wraps cannot be cleared.
  const room = Math.max(0, ((process.stderr.columns || 80) - bar.length - 1) >> Number(/[^ -~]/.test(label)));
  process.stderr.write(CLEAR_LINE + bar + harmless(label).slice(0, room));
  isBarShown = true;
}

/** A reader such as `head` may close the pipe early, which is no failure. */
function noteStdoutError(error: unknown): void {
  if (error && codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ERR_STREAM_DESTROYED') stdoutError ??= error;
}

/** Keeps a failed write from ending the process. What stdout met is given by `flushStdout`. */
export function catchStreamErrors(): void {
  process.stdout.on('error', noteStdoutError);
  process.stderr.on('error', () => undefined);
}

export function writeStdout(text: string): void {
  try {
    // Node's stream for a file takes a partial write for a whole one.
    if (fs.fstatSync(process.stdout.fd).isFile()) fs.writeFileSync(process.stdout.fd, text);
    else lastWrite = new Promise((resolve) => process.stdout.write(text, resolve)).then(noteStdoutError);
  } catch (error) {
    noteStdoutError(error);
  }
}

/** Waits until all results are written, and resolves to the first error that this met, if any. */
export async function flushStdout(): Promise<unknown> {
  await lastWrite;
  return stdoutError;
}

export function printResult(line: string): void {
  clearBar();
  writeStdout(`${harmless(line)}\n`);
}

export function printJson(value: unknown, indent?: number): void {
  clearBar();
  writeStdout(`${JSON.stringify(value, null, indent).split('\n').map(harmless).join('\n')}\n`);
}

export function printStatus(line: string): void {
  clearBar();
  process.stderr.write(`${harmless(line)}\n`);
}

export function printWarning(message: string): void {
  printStatus(`warning: ${message}`);
}

export function printError(message: string): void {
  printStatus(`error: ${message}`);
}
