import type { RigContext, WriterContext } from '../frames/context.js';
import type { BakeCommand, Settings } from '../options/options.js';
import type { BakedRig } from '../output/earlier-bakes.js';
import type { RigInput } from '../output/names.js';
import type { Series } from '../output/series.js';

export type BakeSettings = Settings & { out: string };

/** One command over one or more rigs. A task is cached, sharded and committed as a whole. */
export interface Task {
  command: BakeCommand;
  /** The settings that decide its files. Each rig has its own for what to play and how large. */
  settings: BakeSettings;
  /** Never empty. Messages about the whole task name the first. */
  rigs: RigInput[];
  /** Where its files go. */
  folder: string;
  /** The one file to write, where the user named it. */
  fileName?: string;
  /** The name of the sheet on whose pages all its rigs are packed. Without one, each rig has its own pages. */
  combinedName?: string;
  /** Made ready once for each job, and only if a rig has to be baked. */
  baker(): Promise<Baker>;
}

/** A task's rigs, loaded. */
export interface LoadedTask {
  task: Task;
  rigs: RigContext[];
}

/** What a command works with while it bakes one task. */
export type CommandContext = LoadedTask & WriterContext;

/** What a command tells about the files that it has written. */
export interface BakeOutcome {
  /** The patterns of its numbered files, by which leftovers of an earlier bake are found. */
  series?: Series[];
  /** The name of each clip's first frame, where the engine keeps the frames of all sheets in one cache. */
  frameNames?: string[];
  /** The rigs among its files. */
  bakedRigs?: BakedRig[];
}

/** A command, made ready for one job's settings. */
export interface Baker {
  /** Some files that the task is sure to write: at least one that any task of a like name would write too. */
  claims(task: LoadedTask): string[];
  /** The files that the task copies unchanged. Two tasks may share one, if they agree on its bytes. */
  copies?(task: LoadedTask): [name: string, bytes: Uint8Array][];
  bake(context: CommandContext): Promise<BakeOutcome>;
}

/** The file that messages about a whole task name. */
export function mainFileOf({ rigs }: Task): string {
  return rigs[0].input.file;
}
