#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { run } from './program.js';

// A bake often lasts about a second, and V8's eager optimiser would take a fifth of that from the drawing threads.
// The flags are process-wide, so the library leaves them alone; later versions of V8 name them otherwise.
if (process.versions.node.startsWith('20.'))
  setFlagsFromString('--no-turbo-inlining --interrupt-budget=1000000 --no-liftoff');

void run(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
