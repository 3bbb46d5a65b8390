import fs from 'node:fs';
import { codeOf } from '../src/support/errors.js';

/** Names come from untrusted files, so control characters and bidirectional overrides must not reach the terminal. */
export function escapeControlCharacters(text: string): string {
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

export function showBar(fraction: number, label: string): void {
  const filled = Math.round(fraction * BAR_WIDTH);
  const bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${String(Math.floor(fraction * 100)).padStart(3)}% `;
  // A line that wraps cannot be cleared. Non-ASCII characters may take two columns, so such a label gets half the
  // length.
  const maxLabelLength = Math.max(0, ((process.stderr.columns || 80) - bar.length - 1) >> Number(/[^ -~]/.test(label)));
  process.stderr.write(CLEAR_LINE + bar + escapeControlCharacters(label).slice(0, maxLabelLength));
  isBarShown = true;
}

/** A reader such as `head` may close the pipe early, which is no failure. */
function recordStdoutError(error: unknown): void {
  if (error && codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ERR_STREAM_DESTROYED') stdoutError ??= error;
}

/** Keeps a failed write from crashing the process. `flushStdout` returns the first error on stdout. */
export function catchStreamErrors(): void {
  process.stdout.on('error', recordStdoutError);
  process.stderr.on('error', () => undefined);
}

export function writeStdout(text: string): void {
  try {
    // When stdout is a file, Node's stream reports a partial write as a success, so write synchronously instead.
    if (fs.fstatSync(process.stdout.fd).isFile()) fs.writeFileSync(process.stdout.fd, text);
    else lastWrite = new Promise((resolve) => process.stdout.write(text, resolve)).then(recordStdoutError);
  } catch (error) {
    recordStdoutError(error);
  }
}

/** Waits until stdout is written, and resolves to the first write error, if any. */
export async function flushStdout(): Promise<unknown> {
  await lastWrite;
  return stdoutError;
}

export function printResult(line: string): void {
  clearBar();
  writeStdout(`${escapeControlCharacters(line)}\n`);
}

export function printJson(value: unknown, indent?: number): void {
  clearBar();
  writeStdout(`${JSON.stringify(value, null, indent).split('\n').map(escapeControlCharacters).join('\n')}\n`);
}

export function printStatus(line: string): void {
  clearBar();
  process.stderr.write(`${escapeControlCharacters(line)}\n`);
}

export function printWarning(message: string): void {
  printStatus(`warning: ${message}`);
}

export function printError(message: string): void {
  printStatus(`error: ${message}`);
}
