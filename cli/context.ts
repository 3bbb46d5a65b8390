import { require } from '../src/support/package.js';

export const commander = require('commander') as typeof import('commander');

export const EXIT = { ok: 0, failed: 1, wrongCall: 2 };

/** What one run of the program shares with its command. */
export interface Context {
  signal: AbortSignal;
  exitCode: number;
}
