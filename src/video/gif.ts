/** A GIF's pixel is solid from this alpha on, and clear below it. */
export const GIF_ALPHA_THRESHOLD = 128;
/** ffmpeg takes a palette as a picture. */
export const PALETTE_SIZE = { width: 16, height: 16 };
/** Clear takes one of these. */
const PALETTE_ENTRIES = PALETTE_SIZE.width * PALETTE_SIZE.height;

/** ffmpeg keeps a fully opaque GIF frame on screen, where it shows through the transparent ones after it. */
export async function* withTransparentCorner(frames: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  for await (const frame of frames) {
    let isOpaque = true;
    for (let at = 3; isOpaque && at < frame.length; at += 4) isOpaque = frame[at] >= GIF_ALPHA_THRESHOLD;
    if (isOpaque) frame[3] = 0;
    yield frame;
  }
}

/** `palette` has an RGBA word for each colour. If clear has no room beside them, the last is lost. */
export function paletteImage(palette: Uint32Array, transparent: boolean): { rgba: Uint8Array; losesColor: boolean } {
  const given = new Uint8Array(palette.buffer, palette.byteOffset, palette.byteLength);
  const opaque = [...palette.keys()].filter((index) => given[4 * index + 3] >= GIF_ALPHA_THRESHOLD);
  const isFull = opaque.length === PALETTE_ENTRIES;
  const rgba = new Uint8Array(4 * PALETTE_ENTRIES);
  for (let entry = 0; entry < PALETTE_ENTRIES; entry++) {
    const at = 4 * (opaque[entry] ?? opaque.at(-1) ?? 0);
    rgba.set([...given.subarray(at, at + 3), 255], 4 * entry);
  }
  // An opaque GIF is smaller with clear too: it stands for pixels that have not changed.
  if (transparent || !isFull) rgba.fill(0, -4);
  return { rgba, losesColor: transparent && isFull };
}
