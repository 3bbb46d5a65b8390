import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  // A bake often lasts about a second. By default V8's optimising compiler would take a fifth of that from the drawing
  // threads.
  '--no-turbo-inlining',
  '--interrupt-budget=1000000',
  '--no-liftoff',
  // In MB. Pixel buffers count towards this size, so by default each thread runs several full garbage collections as it
  // starts.
  '--initial-old-space-size=64',
];

/**
 * Sets V8 flags for short runs, on Node 20 only: later versions of V8 name them differently. The flags are
 * process-wide, so the library never sets them. Call this late: once a flag has changed, Node compiles its built-in
 * modules from source, which doubles a thread's startup time.
 */
export function tuneV8(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString(FLAGS.join(' '));
}
