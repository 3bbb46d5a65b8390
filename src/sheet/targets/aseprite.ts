import type { Point } from '../../rig/geometry.js';
import { extrasOf } from './extras.js';
import type { Target } from './target.js';
import { jsonFile } from './text.js';
import { type PackedFrame, type PackedMeta, packedFrame, packedMeta } from './texture-packer.js';

interface AsepriteFile {
  /** Phaser looks a frame up by a `filename` that is the frame's index. */
  frames: (PackedFrame & { filename: string; duration: number })[];
  meta: PackedMeta & {
    frameTags: { name: string; from: number; to: number; direction: 'forward'; repeat?: string }[];
    slices: { name: string; keys: { frame: number; bounds: PackedFrame['frame']; pivot: Point }[] }[];
  };
}

/** melonJS chooses its parser by the word "aseprite". */
const APP = 'rigbake (aseprite format)';

export const aseprite: Target = {
  engine: 'Aseprite JSON',
  singlePage: true,
  straightAlphaOnly: true,
  scaleSetup: "the sprite's scale",
  frameNameWarning: () => "Phaser's createFromAseprite finds no frames under the names of --frame-name",
  write(sheet) {
    const bounds = { x: 0, y: 0, w: sheet.cell.width, h: sheet.cell.height };
    const slices = [{ name: 'pivot', keys: [{ frame: 0, bounds, pivot: sheet.pivot }] }];
    const file: AsepriteFile = {
      frames: [],
      meta: { ...packedMeta(sheet, sheet.pages[0]), app: APP, frameTags: [], slices, rigbake: extrasOf(sheet) },
    };
    for (const { name, frames, fps, loops } of sheet.clips) {
      const from = file.frames.length;
      file.meta.frameTags.push({
        name,
        from,
        to: from + frames.length - 1,
        direction: 'forward',
        repeat: loops ? undefined : '1',
      });
      // Durations are whole milliseconds. Rounding the start times instead of each duration keeps the clip's length.
      const startOf = (index: number): number => Math.round((1000 * index) / fps);
      for (const [index, frame] of frames.entries()) {
        file.frames.push({
          filename: sheet.hasFrameTemplate ? frame.name : String(from + index),
          ...packedFrame(sheet, frame),
          duration: startOf(index + 1) - startOf(index),
        });
      }
    }
    return [jsonFile(`${sheet.name}.json`, file)];
  },
};
