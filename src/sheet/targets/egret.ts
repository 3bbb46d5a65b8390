import { framesOf, holdsOf, type SheetClip, type SheetFrame } from '../sheet.js';
import { type Extras, extrasOf } from './extras.js';
import type { Target } from './target.js';
import { jsonFile } from './text.js';

interface MovieClip {
  frameRate: number;
  /** x and y are the trimmed frame's top-left, in pixels from the pivot. */
  frames: { res: string; x: number; y: number; duration: number }[];
  /** Frames count from 1. */
  events: { name: string; frame: number }[];
}

interface EgretFile {
  mc: Record<string, MovieClip>;
  res: Record<string, { x: number; y: number; w: number; h: number }>;
  meta: { app: string; rigbake: Extras };
}

function resourceName({ rect }: SheetFrame): string {
  return `f${rect.x}_${rect.y}`;
}

/** Egret allows one event on a frame, so only the first is written. `meta.rigbake` lists them all. */
function eventsOf({ events }: SheetClip): MovieClip['events'] {
  return events
    .filter(({ frame }, at) => events[at - 1]?.frame !== frame)
    .map(({ name, frame }) => ({ name, frame: frame + 1 }));
}

export const egret: Target = {
  engine: 'Egret',
  singlePage: true,
  straightAlphaOnly: true,
  unnamedFrames: true,
  scaleSetup: 'scaleX and scaleY',
  write(sheet) {
    const movieClip = (clip: SheetClip): MovieClip => ({
      frameRate: clip.fps,
      frames: holdsOf(clip).map(({ frame, count }) => {
        return {
          res: resourceName(frame),
          x: frame.offset.x - sheet.pivot.x,
          y: frame.offset.y - sheet.pivot.y,
          duration: count,
        };
      }),
      events: eventsOf(clip),
    });
    const resources = framesOf(sheet).map((frame) => {
      const { x, y, width: w, height: h } = frame.rect;
      return [resourceName(frame), { x, y, w, h }];
    });
    const file: EgretFile = {
      mc: Object.fromEntries(sheet.clips.map((clip) => [clip.name, movieClip(clip)])),
      res: Object.fromEntries(resources),
      meta: { app: 'rigbake', rigbake: extrasOf(sheet) },
    };
    return [jsonFile(`${sheet.name}.json`, file, 4)];
  },
};
