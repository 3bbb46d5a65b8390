/** A GIF's pixel is opaque from this alpha on, and transparent below it. */
export const GIF_ALPHA_THRESHOLD = 128;
/** ffmpeg takes a palette as an image of this size. */
export const PALETTE_SIZE = { width: 16, height: 16 };
/** The transparent colour takes one of these entries. */
const PALETTE_ENTRIES = PALETTE_SIZE.width * PALETTE_SIZE.height;

/**
 * Makes the top-left pixel of each fully opaque frame transparent. Otherwise ffmpeg would leave that frame on screen,
 * where it would show through the transparent frames after it.
 */
export async function* withTransparentCorner(frames: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  for await (const frame of frames) {
    let isOpaque = true;
    for (let at = 3; isOpaque && at < frame.length; at += 4) isOpaque = frame[at] >= GIF_ALPHA_THRESHOLD;
    if (isOpaque) frame[3] = 0;
    yield frame;
  }
}

/**
 * The palette as the image that ffmpeg's `paletteuse` takes. `palette` has an RGBA word for each colour.
 * If a transparent GIF has 256 opaque colours, the transparent entry replaces the last, and `losesColor` is set.
 */
export function paletteImage(palette: Uint32Array, transparent: boolean): { rgba: Uint8Array; losesColor: boolean } {
  const given = new Uint8Array(palette.buffer, palette.byteOffset, palette.byteLength);
  const opaque = [...palette.keys()].filter((index) => given[4 * index + 3] >= GIF_ALPHA_THRESHOLD);
  const isFull = opaque.length === PALETTE_ENTRIES;
  const rgba = new Uint8Array(4 * PALETTE_ENTRIES);
  for (let entry = 0; entry < PALETTE_ENTRIES; entry++) {
    const at = 4 * (opaque[entry] ?? opaque.at(-1) ?? 0);
    rgba.set([...given.subarray(at, at + 3), 255], 4 * entry);
  }
  // A transparent entry makes an opaque GIF smaller too: it marks the pixels that have not changed.
  if (transparent || !isFull) rgba.fill(0, -4);
  return { rgba, losesColor: transparent && isFull };
}
