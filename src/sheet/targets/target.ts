import type { Rotation } from '../compose.js';
import type { Sheet } from '../sheet.js';

export interface TextFile {
  name: string;
  text: string;
}

/** What one engine supports, and the writer of its metadata. */
export interface Target {
  /** The engine's name in messages. */
  engine: string;
  /** The direction in which the engine expects rotated frames to be stored; absent if it cannot draw them. */
  rotation?: Rotation;
  /** The metadata can name only one image. */
  singlePage?: boolean;
  /** Frames are untrimmed cells in rows. */
  grid?: boolean;
  /** Each clip is one image: a row without gaps, whose name ends in `_strip` and its number of frames. */
  strips?: boolean;
  /** The engine looks up a clip's frames within one page, so a clip should not span pages. */
  prefersWholeClips?: boolean;
  /** The engine cannot load WebP pages. */
  pngOnly?: boolean;
  takesKtx2?: boolean;
  /** The engine keeps the frames of all sheets in one namespace. */
  sharesFrameCache?: boolean;
  /** The metadata identifies frames only by their index in a clip. */
  unnamedFrames?: boolean;
  /** The engine would draw premultiplied pages too dark. */
  straightAlphaOnly?: boolean;
  /** For a warning: what the user must do in the engine for premultiplied pages to be drawn correctly. */
  premultipliedSetup?: string;
  /** For a warning: where the user sets a sprite's scale. Absent if the engine needs no such step for --resolution. */
  scaleSetup?: string;
  /** A warning if the engine would misread the frame names that --frame-name gives. */
  frameNameWarning?(sheet: Sheet): string | undefined;
  /** The sheet's metadata files. The one that the engine loads first is last in the list. */
  write(sheet: Sheet): TextFile[];
  /** As `write`, for the sheets of several rigs that lie on the same pages. Absent if its files cannot say that. */
  writeCombined?(sheets: Sheet[]): TextFile[];
}
