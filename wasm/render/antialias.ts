// Antialiases a mesh's outline by exact area coverage, as font rasterisers do. Each edge of the outline adds signed
// areas to the cells that it crosses, and a running sum along each scanline gives the coverage.
// A partly covered pixel is drawn once with that coverage, and replaces whatever the triangles draw there.

import { drawSpans, queueSpan, TextureMapping } from './spans';
import {
  COVERAGE_CELL_BITS,
  COVERAGE_CELLS,
  EDGE_PIXELS,
  pixelAddress,
  TILE_SIDE,
  tileHeight,
  tileWidth,
  toIndex,
} from './tile';

/** The outline's contribution to one pixel. */
@unmanaged
class CoverageCell {
  /** The change in coverage for all pixels to the right of this one. */
  deltaAfter: f32;
  /** The change in coverage for this pixel itself. */
  deltaHere: f32;
  /** The address of the texture mapping of a triangle whose edge crosses the pixel; 0 if none does. */
  mapping: usize;
}

/** Lower coverage rounds to 0 in 8 bits. */
const MIN_COVERAGE: f32 = 1.0 / 512;

let firstRow = TILE_SIDE;
let endRow = 0;
let savedEnd = EDGE_PIXELS;

function cellAt(index: i32): CoverageCell {
  return changetype<CoverageCell>(COVERAGE_CELLS + offsetof<CoverageCell>() * index);
}

function addToCell(x: i32, y: i32, deltaAfter: f64, deltaHere: f64): CoverageCell {
  const index = y * TILE_SIDE + x;
  const cellBits = COVERAGE_CELL_BITS + 8 * (index >> 6);
  store<u64>(cellBits, load<u64>(cellBits) | ((<u64>1) << (<u64>index)));
  const cell = cellAt(index);
  cell.deltaAfter += <f32>deltaAfter;
  cell.deltaHere += <f32>deltaHere;
  return cell;
}

/** Adds the segment of an edge that lies in scanline `y`, between `left` and `right`. `delta` is its signed height. */
function addScanlineSegment(y: i32, left: f64, right: f64, delta: f64, mapping: usize): void {
  const isVertical = right - left < 1e-9;
  const deltaPerX = isVertical ? 0 : delta / (right - left);
  if (left < 0) {
    const before = right <= 0 || isVertical ? delta : -left * deltaPerX;
    addToCell(0, y, before, before);
  }
  const end = toIndex(isVertical ? floor(left) + 1 : ceil(right), tileWidth);
  for (let x = toIndex(floor(left), tileWidth); x < end; x++) {
    const from = left > <f64>x ? left : <f64>x;
    const to = right < <f64>(x + 1) ? right : <f64>(x + 1);
    const own = isVertical ? delta : (to - from) * deltaPerX;
    inline.always(addToCell(x, y, own, own * (<f64>(x + 1) - 0.5 * (from + to)))).mapping = mapping;
  }
}

/** Adds an edge of the outline, in the tile's pixels. The outline runs clockwise around the mesh. */
export function addOutlineEdge(fromX: f64, fromY: f64, toX: f64, toY: f64, mapping: TextureMapping): void {
  const rises = toY < fromY;
  const top = rises ? toY : fromY;
  const bottom = rises ? fromY : toY;
  const first = toIndex(floor(top), tileHeight);
  const end = toIndex(ceil(bottom), tileHeight);
  if (first >= end) return;
  firstRow = min(firstRow, first);
  endRow = max(endRow, end);
  const xPerY = (toX - fromX) / (toY - fromY);
  for (let y = first; y < end; y++) {
    const upper = top > <f64>y ? top : <f64>y;
    const lower = bottom < <f64>(y + 1) ? bottom : <f64>(y + 1);
    const upperX = top === bottom ? fromX : fromX + (upper - fromY) * xPerY;
    const lowerX = top === bottom ? toX : fromX + (lower - fromY) * xPerY;
    const delta = rises ? lower - upper : upper - lower;
    const leansRight = upperX < lowerX;
    addScanlineSegment(
      y,
      leansRight ? upperX : lowerX,
      leansRight ? lowerX : upperX,
      delta,
      changetype<usize>(mapping),
    );
  }
}

function queueEdgePixels(y: i32): void {
  let covered: f32 = 0;
  for (let start = 0; start < tileWidth; start += 64) {
    const cellBits = COVERAGE_CELL_BITS + (y * TILE_SIDE + start) / 8;
    for (let bits = load<u64>(cellBits); bits !== 0; bits &= bits - 1) {
      const x = start + <i32>ctz(bits);
      const cell = cellAt(y * TILE_SIDE + x);
      const coverage = covered + cell.deltaHere;
      if (cell.mapping !== 0 && coverage < 1 - MIN_COVERAGE) {
        if (coverage > MIN_COVERAGE) queueSpan(changetype<TextureMapping>(cell.mapping), x, y, 1, coverage);
        store<u32>(savedEnd, pixelAddress(x, y));
        savedEnd += 8;
      }
      covered += cell.deltaAfter;
      cell.deltaAfter = 0;
      cell.deltaHere = 0;
      cell.mapping = 0;
    }
    store<u64>(cellBits, 0);
  }
}

/** Draws the pixels that the outline covers in part, and saves their colours for `restoreEdgePixels`. */
export function drawEdgePixels(): void {
  for (let y = firstRow; y < endRow; y++) queueEdgePixels(y);
  firstRow = TILE_SIDE;
  endRow = 0;
  drawSpans();
  for (let at = EDGE_PIXELS; at < savedEnd; at += 8) store<u32>(at, load<u32>(load<u32>(at)), 4);
}

/** Puts the saved edge pixels back, after the triangles have drawn over them. */
export function restoreEdgePixels(): void {
  for (let at = EDGE_PIXELS; at < savedEnd; at += 8) store<u32>(load<u32>(at), load<u32>(at, 4));
  savedEnd = EDGE_PIXELS;
}
