import type { LoadedRig } from '../formats/load.js';
import type { FoundRig } from './inputs.js';
import type { BakeCommand, Settings } from './options/options.js';
import type { Staging } from './staging.js';
import type { Crew } from './threads/crew.js';

/** One command, for some inputs. */
export interface Job {
  command: BakeCommand;
  inputs: readonly string[];
  settings: Settings & { out: string };
}

/** One command, for one rig. */
export interface Task extends Omit<Job, 'inputs'> {
  rig: FoundRig;
  /** Where its files go. */
  folder: string;
  /** The one file to write, where the user named it. */
  fileName?: string;
  /** Made ready once for each job, and only if a rig has to be baked. */
  baker(): Promise<Baker>;
}

/** What a baker works with. */
export interface Workshop {
  task: Task;
  loaded: LoadedRig;
  crew: Crew;
  staging: Staging;
  signal?: AbortSignal;
  warn(message: string): void;
  /** A line about the result. */
  note(message: string): void;
  /** From 0 to 1. */
  progress(share: number): void;
}

/** A command, made ready for one job's settings. */
export interface Baker {
  /** Some files that the task is sure to write: at least one that any task of a like name would write too. */
  claims(task: Task, loaded: LoadedRig): string[];
  bake(workshop: Workshop): Promise<void>;
}

/** Each checks the settings, and finds what else it needs, before anything is drawn. */
export const BAKERS: Record<BakeCommand, (settings: Job['settings']) => Promise<Baker>> = {
  sheet: async (settings) => (await import('./commands/sheet.js')).sheetBaker(settings),
  video: async (settings) => (await import('./commands/video.js')).videoBaker(settings),
  frames: async (settings) => (await import('./commands/frames.js')).framesBaker(settings),
  'bake-ik': async () => (await import('./commands/bake-ik.js')).ikBaker,
};
