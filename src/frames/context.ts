import type { LoadedRig } from '../formats/load.js';
import type { Settings } from '../options/options.js';
import type { RigInput } from '../output/names.js';
import type { Staging } from '../output/staging.js';
import type { CallGroup } from '../threads/call-group.js';

/** Collects what the user is told about a rig. */
export interface Messages {
  warn(message: string): void;
  /** A line about the result, such as its size. */
  note(message: string): void;
}

/** One of a task's rigs, loaded and with its own settings. */
export interface RigContext extends RigInput, Messages {
  loaded: LoadedRig;
}

/** What a writer needs to turn FrameSets into files. */
export interface WriterContext extends Messages {
  /** The task's settings, which decide the output files. Each FrameSet carries the settings of its own rig. */
  settings: Settings;
  threads: CallGroup;
  staging: Staging;
  signal?: AbortSignal;
  /** Reports the fraction of the task that is done, from 0 to 1. */
  progress(fraction: number): void;
}
