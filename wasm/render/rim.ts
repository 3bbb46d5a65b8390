// Smooths the rim of a mesh. The sides of its outline give the exact share of each pixel that the mesh covers.
// A pixel that is covered in part is drawn once, by that share, in place of what the triangles make of it.

import { drawSpans, Mapping, queueSpan } from './spans';
import { pixelAddress, RIM_CELLS, RIM_MARKS, RIM_PIXELS, TILE_SIDE, tileHeight, tileWidth, toIndex } from './tile';

/** What the outline does in one pixel. */
@unmanaged
class RimCell {
  /** How much more is covered of the pixels to the right of this one. */
  gainAfter: f32;
  /** The same for this pixel. */
  gainHere: f32;
  /** The mapping of a triangle whose side passes through; 0 if none does. */
  mapping: usize;
}

/** A share that rounds to nothing in 8 bits. */
const NEGLIGIBLE: f32 = 1.0 / 512;

let firstRow = TILE_SIDE;
let endRow = 0;
let keptEnd = RIM_PIXELS;

function cellAt(index: i32): RimCell {
  return changetype<RimCell>(RIM_CELLS + offsetof<RimCell>() * index);
}

function addToCell(x: i32, y: i32, gainAfter: f64, gainHere: f64): RimCell {
  const index = y * TILE_SIDE + x;
  const marks = RIM_MARKS + 8 * (index >> 6);
  store<u64>(marks, load<u64>(marks) | ((<u64>1) << (<u64>index)));
  const cell = cellAt(index);
  cell.gainAfter += <f32>gainAfter;
  cell.gainHere += <f32>gainHere;
  return cell;
}

/** The piece of a side that lies in one row, between `left` and `right`. `gain` is its height, with a sign. */
function addPiece(y: i32, left: f64, right: f64, gain: f64, mapping: usize): void {
  const isUpright = right - left < 1e-9;
  const gainPerX = isUpright ? 0 : gain / (right - left);
  if (left < 0) {
    const before = right <= 0 || isUpright ? gain : -left * gainPerX;
    addToCell(0, y, before, before);
  }
  const end = toIndex(isUpright ? floor(left) + 1 : ceil(right), tileWidth);
  for (let x = toIndex(floor(left), tileWidth); x < end; x++) {
    const from = left > <f64>x ? left : <f64>x;
    const to = right < <f64>(x + 1) ? right : <f64>(x + 1);
    const own = isUpright ? gain : (to - from) * gainPerX;
    inline.always(addToCell(x, y, own, own * (<f64>(x + 1) - 0.5 * (from + to)))).mapping = mapping;
  }
}

/** Adds a side of the outline, which runs clockwise around the mesh, in the tile's pixels. */
export function addRimSide(fromX: f64, fromY: f64, toX: f64, toY: f64, mapping: Mapping): void {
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
    const gain = rises ? lower - upper : upper - lower;
    const leansRight = upperX < lowerX;
    addPiece(y, leansRight ? upperX : lowerX, leansRight ? lowerX : upperX, gain, changetype<usize>(mapping));
  }
}

function queueRimRow(y: i32): void {
  let covered: f32 = 0;
  for (let start = 0; start < tileWidth; start += 64) {
    const marks = RIM_MARKS + (y * TILE_SIDE + start) / 8;
    for (let bits = load<u64>(marks); bits !== 0; bits &= bits - 1) {
      const x = start + <i32>ctz(bits);
      const cell = cellAt(y * TILE_SIDE + x);
      const coverage = covered + cell.gainHere;
      if (cell.mapping !== 0 && coverage < 1 - NEGLIGIBLE) {
        if (coverage > NEGLIGIBLE) queueSpan(changetype<Mapping>(cell.mapping), x, y, 1, coverage);
        store<u32>(keptEnd, pixelAddress(x, y));
        keptEnd += 8;
      }
      covered += cell.gainAfter;
      cell.gainAfter = 0;
      cell.gainHere = 0;
      cell.mapping = 0;
    }
    store<u64>(marks, 0);
  }
}

/** Draws the pixels that the sides added so far cover in part, and keeps their colours. */
export function drawRim(): void {
  for (let y = firstRow; y < endRow; y++) queueRimRow(y);
  firstRow = TILE_SIDE;
  endRow = 0;
  drawSpans();
  for (let at = RIM_PIXELS; at < keptEnd; at += 8) store<u32>(at, load<u32>(load<u32>(at)), 4);
}

/** Puts the kept colours back, once the triangles have been drawn. */
export function restoreRim(): void {
  for (let at = RIM_PIXELS; at < keptEnd; at += 8) store<u32>(load<u32>(at), load<u32>(at, 4));
  keptEnd = RIM_PIXELS;
}
