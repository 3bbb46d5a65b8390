import type { RigContext, WriterContext } from '../frames/context.js';
import type { BakeCommand, Settings } from '../options/options.js';
import type { BakedRig } from '../output/earlier-bakes.js';
import type { RigInput } from '../output/names.js';
import type { Series } from '../output/series.js';
import type { BakedRigSummary } from './bake-summary.js';

export type BakeSettings = Settings & { out: string };

/** One command over one or more rigs. A task is cached, sharded and committed as a whole. */
export interface Task {
  command: BakeCommand;
  /** The settings that decide the output files. Each rig has its own settings for clips and size. */
  settings: BakeSettings;
  /** Never empty. Messages about the whole task name the first rig. */
  rigs: RigInput[];
  /** The output folder. */
  folder: string;
  /** The output file's name, if the user gave a file instead of a folder. */
  fileName?: string;
  /** If set, all rigs are packed into one sheet of this name. Otherwise each rig has its own pages. */
  combinedName?: string;
  /** The Baker is created once for each job, and only if a rig has to be baked. */
  getBaker(): Promise<Baker>;
}

/** A task's rigs, loaded. */
export interface LoadedTask {
  task: Task;
  rigs: RigContext[];
}

/** What a command works with while it bakes one task. */
export type CommandContext = LoadedTask & WriterContext;

/** What a command reports about the files that it has written. */
export interface BakeOutcome {
  /** The name patterns of the numbered files, used to find leftovers of an earlier bake. */
  series?: Series[];
  /** The name of each clip's first frame, to detect collisions in engines that keep all sheets' frames in one cache. */
  frameNames?: string[];
  /** The rigs that bake-ik has written. */
  bakedRigs?: BakedRig[];
  /** For each of the task's rigs, what bake-ik made of it. Undefined for one that was only copied. */
  summaries?: (BakedRigSummary | undefined)[];
}

/** A command, configured with one job's settings. */
export interface Baker {
  /**
   * Names of files that the task is sure to write, used to detect collisions before baking. The list may be partial,
   * but two tasks with the same output name must have a file in common.
   */
  claims(task: LoadedTask): string[];
  /** The files that the task copies unchanged. Two tasks may copy to the same name if the bytes are equal. */
  copies?(task: LoadedTask): [name: string, bytes: Uint8Array][];
  bake(context: CommandContext): Promise<BakeOutcome>;
}

/** The file that messages about a whole task name. */
export function mainFileOf({ rigs }: Task): string {
  return rigs[0].input.file;
}
