#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { startEarly } from '../src/pipeline/threads/start.js';

const args = process.argv.slice(2);
if (['sheet', 'frames', 'video'].includes(args[0])) startEarly();

// A bake often lasts about a second, and V8's eager optimiser and helper threads would take a fifth of that from drawing.
// The flags are process-wide, so the library leaves them alone; later versions of V8 name them otherwise.
const QUICK_START = '--always-sparkplug --no-lazy-feedback-allocation --interrupt-budget=1000000 --no-turbo-inlining';
if (process.versions.node.startsWith('20.')) setFlagsFromString(`${QUICK_START} --no-liftoff --no-parallel-scavenge`);

void import('./program.js').then(async ({ run }) => {
  process.exitCode = await run(args);
});
