// Packs and unpacks rows without the transparent pixels at their ends. src/sheet/stored-sprite.ts gives the layout.

/** A row's entry in a sprite's table. The next entry's `start` is this row's end. */
@unmanaged
class RowEntry {
  /** The index of the row's first pixel among the packed pixels. */
  start: u32;
  column: u32;
}

const ENTRY_BYTES = offsetof<RowEntry>();

function copyPixels(to: usize, from: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(to + at, v128.load(from + at));
  for (; at < bytes; at += 4) store<u32>(to + at, load<u32>(from + at));
}

/**
 * Trims rows that lie `stride` bytes apart and packs them in place. Returns their packed size in bytes.
 * The caller sets the `start` of the first entry of `table`. This fills in the rest, up to the `start` after the last
 * row.
 */
export function packRows(pixels: usize, stride: usize, width: usize, rows: usize, table: usize): usize {
  let out = pixels;
  for (let y: usize = 0; y < rows; y++, table += ENTRY_BYTES) {
    const left = pixels + y * stride;
    let first = left;
    let end = left + 4 * width;
    while (first + 16 <= end && !v128.any_true(v128.load(first))) first += 16;
    while (first < end && load<u32>(first) === 0) first += 4;
    while (first + 16 <= end && !v128.any_true(v128.load(end - 16))) end -= 16;
    while (first < end && load<u32>(end - 4) === 0) end -= 4;
    const row = changetype<RowEntry>(table);
    row.column = <u32>(first - left) >> 2;
    changetype<RowEntry>(table + ENTRY_BYTES).start = row.start + (<u32>(end - first) >> 2);
    copyPixels(out, first, end - first);
    out += end - first;
  }
  return out - pixels;
}

/** The reverse of `packRows`, into rows that are transparent. `packed` begins at the first entry's `start`. */
export function unpackRows(packed: usize, table: usize, rows: usize, out: usize, stride: usize): void {
  for (let y: usize = 0; y < rows; y++, table += ENTRY_BYTES) {
    const row = changetype<RowEntry>(table);
    const bytes = <usize>(4 * (changetype<RowEntry>(table + ENTRY_BYTES).start - row.start));
    copyPixels(out + y * stride + 4 * <usize>row.column, packed, bytes);
    packed += bytes;
  }
}
