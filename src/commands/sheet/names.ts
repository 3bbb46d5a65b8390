import type { PlannedClip } from '../../frames/plan.js';
import type { OutputSize } from '../../options/output-sizes.js';
import {
  type FrameNamer,
  frameNames,
  outputName,
  refuseRepeatedFrameNames,
  sheetFrameNamer,
} from '../../output/names.js';
import { IMAGE_FORMATS, type ImageFormatName } from '../../sheet/image-formats.js';
import type { NamePattern, Page } from '../../sheet/sheet.js';
import type { Target } from '../../sheet/targets/target.js';
import { frameNumber } from '../../support/names.js';
import type { Task } from '../command.js';

export interface ClipFrameNames {
  names: string[];
  pattern: NamePattern;
}

export function sheetName({ input, settings }: Task, [{ ids }]: PlannedClip[], size: OutputSize): string {
  return outputName(input, settings, { ids, size, isPerClip: settings.perClip ?? false });
}

/** What stands before the number in the names of a sheet's pages. */
export function pagePrefix(sheet: string, target: Target): string {
  return `${sheet}${target.strips ? '_strip' : '-'}`;
}

/** A strip's number is that of its frames. */
export function pageName(
  { name, clips, target }: { name: string; clips: PlannedClip[]; target: Target },
  page: number,
  format: ImageFormatName,
): Pick<Page, 'stem' | 'image'> {
  const stem = pagePrefix(name, target) + (target.strips ? clips[0].times.length : page);
  return { stem, image: `${stem}.${IMAGE_FORMATS[format].extension}` };
}

function patternOf(namer: FrameNamer, count: number): NamePattern {
  let digits = 0;
  const [prefix, suffix = ''] = namer((wanted = frameNumber(0, count).length) => {
    digits = wanted;
    return '\0';
  }).split('\0');
  return { prefix, digits, suffix };
}

/** For each clip of one sheet. */
export function frameNamesOf({ input, settings }: Task, clips: PlannedClip[], size: OutputSize): ClipFrameNames[] {
  const all = clips.map(({ ids, times }) => {
    const namer = sheetFrameNamer(input, settings, { ids, size, isPerClip: settings.perClip ?? false });
    return { names: frameNames(namer, times.length), pattern: patternOf(namer, times.length) };
  });
  refuseRepeatedFrameNames(all.flatMap(({ names }) => names));
  return all;
}
