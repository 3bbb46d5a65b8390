import { require } from '../src/support/package.js';

export const commander = require('commander') as typeof import('commander');

export const EXIT_CODES = { ok: 0, failed: 1, wrongCall: 2 };

/** The state that one run of the CLI shares with its command. */
export interface CliContext {
  signal: AbortSignal;
  exitCode: number;
}
