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
  /** It finds a clip's frames page by page, so a clip should stay on one. */
  prefersWholeClips?: boolean;
  /** It cannot load WebP pages. */
  pngOnly?: boolean;
  /** It would draw premultiplied pages too dark. */
  straightAlphaOnly?: boolean;
  /** The file that an engine loads first comes last. */
  write(sheet: Sheet): TextFile[];
}
