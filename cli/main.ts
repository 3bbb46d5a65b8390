#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { startEarly } from '../src/threads/start.js';

const args = process.argv.slice(2);
if (['sheet', 'frames', 'video'].includes(args[0])) startEarly();

// A bake often lasts about a second, and V8's eager optimiser would take a fifth of that from the drawing threads.
// The flags are process-wide, so the library leaves them alone; later versions of V8 name them otherwise.
if (process.versions.node.startsWith('20.'))
  setFlagsFromString('--no-turbo-inlining --interrupt-budget=1000000 --no-liftoff');

void import('./program.js').then(async ({ run }) => {
  process.exitCode = await run(args);
});
