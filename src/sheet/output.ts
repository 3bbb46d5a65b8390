import type { WriterContext } from '../frames/context.js';
import type { Settings } from '../options/options.js';
import type { Target } from './targets/target.js';

/** What decides a task's sheets, apart from their frames. */
export interface SheetOutput {
  settings: Settings;
  target: Target;
  /** If set, all rigs are packed into one sheet of this name. Otherwise each rig has its own pages. */
  combinedName?: string;
}

export type SheetContext = SheetOutput & WriterContext;
