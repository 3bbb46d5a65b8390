import type { FrameSet } from '../frames/frame-set.js';
import type { ArmaturePlan, PlannedClip } from '../frames/plan.js';
import { type OutputSize, outputSizes } from '../options/output-sizes.js';
import {
  combinedOutputName,
  type FrameNamer,
  frameNames,
  outputName,
  type RigInput,
  refuseRepeatedFrameNames,
  sheetFrameNamer,
} from '../output/names.js';
import type { Series } from '../output/series.js';
import { frameNumber } from '../support/names.js';
import { IMAGE_FORMATS } from './image-formats.js';
import type { SheetOutput } from './output.js';
import type { NamePattern, Page, Sheet } from './sheet.js';

export interface ClipFrameNames {
  names: string[];
  pattern: NamePattern;
}

/** The name of the rig's sheet that holds this clip. */
export function sheetName(rig: RigInput, { ids }: PlannedClip, size: OutputSize): string {
  return outputName(rig, { ids, size, isPerClip: rig.settings.perClip ?? false });
}

/** The file name prefix of the pages that hold this clip. */
export function pageSetName({ combinedName }: SheetOutput, rig: RigInput, clip: PlannedClip, size: OutputSize): string {
  return combinedName === undefined ? sheetName(rig, clip, size) : combinedOutputName(combinedName, rig, size);
}

/** A page's name ends in its `index`. A strip's name ends in the frame count of its `clip` instead. */
export function pageName(
  { settings, target }: SheetOutput,
  name: string,
  index: number,
  clip: PlannedClip,
): Pick<Page, 'stem' | 'image'> {
  const stem = target.strips ? `${name}_strip${clip.times.length}` : `${name}-${index}`;
  return { stem, image: `${stem}.${IMAGE_FORMATS[settings.imageFormat].extension}` };
}

/** The file name of the first page of each sheet that the rig will produce. */
export function firstPageNames(output: SheetOutput, rig: RigInput, plans: ArmaturePlan[]): string[] {
  const sizes = outputSizes(rig.settings);
  const images = plans
    .flatMap(({ clips }) => clips)
    .flatMap((clip) => sizes.map((size) => pageName(output, pageSetName(output, rig, clip, size), 0, clip).image));
  return [...new Set(images)];
}

export function pageSeries(sheets: Sheet[]): Series[] {
  return sheets.map(({ pages }) => ({ pattern: pages[0].stem.replace(/\d+$/, '*'), digits: 1 }));
}

function patternOf(namer: FrameNamer, count: number): NamePattern {
  let digits = 0;
  const [prefix, suffix = ''] = namer((wanted = frameNumber(0, count).length) => {
    digits = wanted;
    return '\0';
  }).split('\0');
  return { prefix, digits, suffix };
}

/** The frame names, by FrameSet and then by clip. The FrameSets share pages, so a repeated name is an error. */
export function frameNamesOf(frameSets: FrameSet[]): ClipFrameNames[][] {
  const all = frameSets.map((frameSet) =>
    frameSet.clips.map(({ ids, times }) => {
      const { size, settings } = frameSet;
      const namer = sheetFrameNamer(frameSet, { ids, size, isPerClip: settings.perClip ?? false });
      return { names: frameNames(namer, times.length), pattern: patternOf(namer, times.length) };
    }),
  );
  refuseRepeatedFrameNames(all.flat().flatMap(({ names }) => names));
  return all;
}
