/** What is known of a page's format before its encoder is loaded. */
export interface ImageFormat {
  /** How messages name it. */
  title: string;
  extension: string;
  /** The most pixels along one side of a page. */
  longestSide: number;
  /** The side of the squares of pixels that it compresses together. */
  block: number;
}

/** libpng, and so most readers, refuse more. */
const LONGEST_PNG_SIDE = 1_000_000;

export const IMAGE_FORMATS = {
  png: { title: 'PNG', extension: 'png', longestSide: LONGEST_PNG_SIDE, block: 1 },
  palette: { title: 'palette PNG', extension: 'png', longestSide: LONGEST_PNG_SIDE, block: 1 },
  webp: { title: 'WebP', extension: 'webp', longestSide: 16383, block: 1 },
  // The encoder takes at most 12 * 2^20 pixels.
  ktx2: { title: 'KTX2', extension: 'ktx2', longestSide: 3544, block: 4 },
} satisfies Record<string, ImageFormat>;

export type ImageFormatName = keyof typeof IMAGE_FORMATS;
