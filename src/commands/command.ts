import type { LoadedRig } from '../formats/load.js';
import type { MeasureContext } from '../frames/measured.js';
import type { BakeCommand, Settings } from '../options/options.js';
import type { NamedRig } from '../output/names.js';
import type { Staging } from '../output/staging.js';
import type { CallGroup } from '../threads/call-group.js';

export type BakeSettings = Settings & { out: string };

/** One command, for one rig. */
export interface Task {
  command: BakeCommand;
  settings: BakeSettings;
  input: NamedRig;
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
  threads: CallGroup;
  staging: Staging;
  signal?: AbortSignal;
  /** From 0 to 1. */
  progress(share: number): void;
}

/** What a bake made, beyond its files. */
export interface BakeOutcome {
  /**
   * Its numbered files, as paths from the task's folder with `/` and without the extension.
   * `*` stands for a page or frame number, and `?` for any clip's name.
   */
  series?: string[];
  /** The name of each clip's first frame, where the engine keeps the frames of all sheets in one cache. */
  frameNames?: string[];
}

/** A command, made ready for one job's settings. */
export interface Baker {
  /** Some files that the task is sure to write: at least one that any task of a like name would write too. */
  claims(task: Task, loaded: LoadedRig): string[];
  /** The files that the task copies unchanged. Two tasks may share one, if they agree on its bytes. */
  copies?(task: Task, loaded: LoadedRig): Map<string, Uint8Array>;
  bake(context: CommandContext): Promise<BakeOutcome> | Promise<void>;
}
