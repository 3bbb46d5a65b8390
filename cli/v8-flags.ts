import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  // A bake often lasts about a second, and the eager optimiser would take a fifth of that from the drawing threads.
  '--no-turbo-inlining',
  '--interrupt-budget=1000000',
  '--no-liftoff',
  // In MB. Pixels count towards it, so a thread would otherwise collect all of its heap several times at the start.
  '--initial-old-space-size=64',
];

/**
 * The flags are process-wide, so the library leaves them alone; later versions of V8 name them otherwise.
 * Call it late: once any flag has changed, Node compiles its own modules from source, which doubles a thread's start.
 */
export function tuneV8(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString(FLAGS.join(' '));
}
