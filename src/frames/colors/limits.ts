/** The colours that frames may have. A colour is one number: its RGBA bytes, as `wordsOf` reads them. */
export interface ColorLimits {
  /** From 0 to 1. Pixels with at least this alpha become opaque, and the others transparent. */
  alphaCutoff?: number;
  /** Each pixel that is not fully transparent takes the nearest of these colours. */
  palette?: Uint32Array;
  /** Pixels take only red, green and blue from the palette, and keep their own alpha. */
  keepsAlpha?: boolean;
  /** The --background colour. It is drawn before the palette is applied, unlike the matte of a format without alpha. */
  background?: string;
}
