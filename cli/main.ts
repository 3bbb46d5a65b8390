#!/usr/bin/env node
import { require } from '../src/support/package.js';
import { newWorker } from '../src/threads/start.js';

const args = process.argv.slice(2);
// The program is a separate bundle, so that the first worker thread can start while Node compiles the program.
const earlyThread = ['sheet', 'frames', 'video'].includes(args[0]) ? newWorker() : undefined;
const { run } = require('#program') as typeof import('./program.js');

void run(args, earlyThread).then((code) => {
  process.exitCode = code;
});
