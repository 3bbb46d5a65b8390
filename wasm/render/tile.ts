// Meshes are drawn a tile of the canvas at a time, so the rasteriser's memory has a fixed size.

export const TILE_SIDE: i32 = 256;
const TILE_PIXELS: usize = TILE_SIDE * TILE_SIDE;
const OVERRUN_BYTES: usize = 16;

/** The limit keeps the sum of a pixel's samples within 15 bits. */
export const MAX_SAMPLES_PER_AXIS: i32 = 11;
/** Few enough to stay in the L1 cache. The last span of a batch may exceed this. */
export const BATCH_SAMPLES: i32 = 512;
const SAMPLE_BYTES: usize =
  4 * (BATCH_SAMPLES + TILE_SIDE * MAX_SAMPLES_PER_AXIS * MAX_SAMPLES_PER_AXIS) + OVERRUN_BYTES;

/** The tile's pixels, `tileWidth` to a row. The module's own data lies below them. */
export const TILE: usize = 4096;
/** A `CoverageCell` for each pixel; see antialias.ts. */
export const COVERAGE_CELLS: usize = TILE + 4 * TILE_PIXELS + OVERRUN_BYTES;
/** A bit for each of those cells that is in use. */
export const COVERAGE_CELL_BITS: usize = COVERAGE_CELLS + 12 * TILE_PIXELS;
/** The saved pixels on a mesh's outline, each as its address and its colour. */
export const EDGE_PIXELS: usize = COVERAGE_CELL_BITS + TILE_PIXELS / 8;
/** The queue of spans, and the samples of all of them; see spans.ts. */
export const SPANS: usize = EDGE_PIXELS + 8 * TILE_PIXELS;
export const SAMPLE_US: usize = SPANS + 16 * BATCH_SAMPLES;
export const SAMPLE_VS: usize = SAMPLE_US + SAMPLE_BYTES;
export const SAMPLE_COLORS: usize = SAMPLE_VS + SAMPLE_BYTES;
export const FREE_MEMORY: usize = SAMPLE_COLORS + SAMPLE_BYTES;

/** The tile's rectangle on the canvas, in pixels. */
export let tileLeft: f64 = 0;
export let tileTop: f64 = 0;
export let tileWidth: i32 = 0;
export let tileHeight: i32 = 0;

/** Starts an empty tile, of at most `TILE_SIDE` each way. */
export function setTile(left: f64, top: f64, width: i32, height: i32): void {
  tileLeft = left;
  tileTop = top;
  tileWidth = width;
  tileHeight = height;
  memory.fill(TILE, 0, 4 * width * height);
}

export function pixelAddress(x: i32, y: i32): usize {
  return TILE + 4 * (y * tileWidth + x);
}

/** Clamps a whole number to the range from 0 to `limit`. NaN gives 0. */
export function toIndex(value: f64, limit: i32): i32 {
  return value > 0 ? (value < <f64>limit ? <i32>value : limit) : 0;
}
