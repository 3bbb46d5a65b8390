import type { Rotation } from '../compose.js';
import type { Sheet } from '../sheet.js';

export interface TextFile {
  name: string;
  text: string;
}

/** What one engine can take, and the writer of its metadata. */
export interface Target {
  /** How messages name it. */
  engine: string;
  /** The way that it expects rotated frames to be stored; absent if it cannot draw them. */
  rotation?: Rotation;
  /** Its metadata names one image. */
  singlePage?: boolean;
  /** Frames are untrimmed cells in rows. */
  grid?: boolean;
  /** Each clip is one image: a row without gaps, whose name ends in `_strip` and its number of frames. */
  strips?: boolean;
  /** It finds a clip's frames page by page, so a clip should stay on one. */
  prefersWholeClips?: boolean;
  /** It cannot load WebP pages. */
  pngOnly?: boolean;
  takesKtx2?: boolean;
  /** It keeps the frames of all sheets under one set of names. */
  sharesFrameCache?: boolean;
  /** Its files know frames only by their place in a clip. */
  unnamedFrames?: boolean;
  /** It would draw premultiplied pages too dark. */
  straightAlphaOnly?: boolean;
  /** What its user must do for premultiplied pages to be drawn right. */
  premultipliedSetup?: string;
  /** Where its user sets a sprite's scale, if its files cannot tell it the resolution. */
  scaleSetup?: string;
  /** What it would get wrong in a sheet whose frames are named by a template. */
  frameNameWarning?(sheet: Sheet): string | undefined;
  /** The file that an engine loads first comes last. */
  write(sheet: Sheet): TextFile[];
  /** As `write`, for the sheets of several rigs that lie on the same pages. Absent if its files cannot say that. */
  writeCombined?(sheets: Sheet[]): TextFile[];
}
