import type { WriterContext } from '../frames/context.js';
import type { Settings } from '../options/options.js';
import type { Target } from './targets/target.js';

/** What decides a task's sheets, apart from their frames. */
export interface SheetOutput {
  settings: Settings;
  target: Target;
  /** The name of the sheet on whose pages all rigs are packed. Without one, each rig has its own pages. */
  combinedName?: string;
}

export type SheetContext = SheetOutput & WriterContext;
