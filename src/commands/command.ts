import type { LoadedRig, RigFile } from '../formats/load.js';
import type { MeasureContext } from '../frames/measure.js';
import type { BakeCommand, Settings } from '../options/options.js';
import type { Staging } from '../output/staging.js';

export type BakeSettings = Settings & { out: string };

/** One command, for one rig. */
export interface Task {
  command: BakeCommand;
  settings: BakeSettings;
  input: RigFile & {
    /** Its folder below the folder or glob that it was found through, which the output keeps. */
    subfolder: string;
  };
  /** Where its files go. */
  folder: string;
  /** The one file to write, where the user named it. */
  fileName?: string;
  /** Made ready once for each job, and only if a rig has to be baked. */
  baker(): Promise<Baker>;
}

/** What a command works with while it bakes one rig. */
export interface CommandContext extends MeasureContext {
  task: Task;
  loaded: LoadedRig;
  staging: Staging;
  signal?: AbortSignal;
  /** From 0 to 1. */
  progress(share: number): void;
}

/** A command, made ready for one job's settings. */
export interface Baker {
  /** Some files that the task is sure to write: at least one that any task of a like name would write too. */
  claims(task: Task, loaded: LoadedRig): string[];
  bake(context: CommandContext): Promise<void>;
}
