// Decides which frames share pages.
import { type FrameSet, scaleKey } from '../frames/frame-set.js';
import { groupBy } from '../support/lists.js';
import { pageSetName } from './names.js';
import type { SheetOutput } from './output.js';

/** FrameSets that are packed onto the same pages. Each keeps its own cell, pivot and scale. */
export interface PageSet {
  /** The file name prefix of the pages. */
  name: string;
  frameSets: FrameSet[];
}

export function pageSetsOf(output: SheetOutput, frameSets: FrameSet[]): PageSet[] {
  const parts = frameSets.flatMap((set) =>
    output.settings.perClip ? set.clips.map((clip) => ({ ...set, clips: [clip] })) : set,
  );
  const nameOf = (part: FrameSet): string => pageSetName(output, part, part.clips[0], part.size);
  const groups = output.combinedName === undefined ? parts.map((part) => [part]) : groupBy(parts, nameOf);
  return groups.map((group) => ({ name: nameOf(group[0]), frameSets: group }));
}

/**
 * Groups the FrameSets that must be scaled down together: those of one armature at one output size, or those that share
 * a combined sheet.
 */
export function scaleGroupsOf(output: SheetOutput, frameSets: FrameSet[]): FrameSet[][] {
  return output.combinedName === undefined
    ? groupBy(frameSets, scaleKey)
    : pageSetsOf(output, frameSets).map((pageSet) => pageSet.frameSets);
}
