import type { FrameSet, ScaleBudget } from '../frames/frame-set.js';
import { shrunkToFit } from '../frames/make-frame-sets.js';
import { RigbakeError } from '../support/errors.js';
import { counted } from '../support/words.js';
import type { SheetOutput } from './output.js';
import { estimatePages } from './page-size.js';
import { pageSetsOf, scaleGroupsOf } from './plan.js';

/** Scales the FrameSets down as little as needed for each of their sheets to fit on `maxPages` pages. */
export function fitOnPages(output: SheetOutput, group: FrameSet[], maxPages: number): FrameSet[] {
  const settings = { ...output.settings, maxPages };
  const fitted = shrunkToFit(group, (candidates) =>
    pageSetsOf(output, candidates).every(
      ({ frameSets }) => estimatePages(frameSets, settings, output.target) <= maxPages,
    ),
  );
  if (fitted) return fitted;
  throw new RigbakeError(
    `its frames do not fit on ${counted(maxPages, 'page')} at any scale`,
    'Allow more pages or a larger --max-size, or lower --fps.',
  );
}

/** The budget of --max-pages; undefined without that option. */
export function pageBudget(output: SheetOutput): ScaleBudget | undefined {
  const { maxPages } = output.settings;
  if (maxPages === undefined) return undefined;
  return {
    groupsOf: (frameSets) => scaleGroupsOf(output, frameSets),
    fit: (group) => fitOnPages(output, group, maxPages),
  };
}
