/** The colours that frames may have. A colour is one number: its RGBA bytes, as `wordsOf` reads them. */
export interface ColorLimits {
  /** 0 to 1: pixels of this alpha or more become solid, and the others clear. */
  alphaCutoff?: number;
  /** Each pixel that is not clear takes the nearest of these. */
  palette?: Uint32Array;
  /** The palette gives only red, green and blue. */
  keepsAlpha?: boolean;
  /** The user's. Unlike one that a file format needs, it is part of the picture, and so of the palette. */
  background?: string;
}
