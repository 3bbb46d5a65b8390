// Rasterises a mesh's triangles, scanline by scanline. A pixel belongs to the triangle that contains its centre.
// The fill rule is Skia's: a centre on an edge belongs to the triangle to the left of the edge or above it. So
// triangles that share an edge cover each pixel once.

import { addOutlineEdge, drawEdgePixels, restoreEdgePixels } from './antialias';
import { drawSpans, queueSpan, TextureMapping } from './spans';
import { MAX_SAMPLES_PER_AXIS, tileHeight, tileLeft, tileTop, tileWidth, toIndex } from './tile';

@unmanaged
class Vertex {
  /** In canvas pixels, until `fillMesh` makes them relative to the tile. */
  x: f64;
  y: f64;
  /** In texels, whose centres lie on whole numbers. */
  u: f64;
  v: f64;
}

@unmanaged
class Triangle extends TextureMapping {
  /** 1 if the corners run clockwise, else -1; 0 if a vertex is NaN or out of range. */
  winding: i32;
  isInTile: i32;
}

export const BYTES_PER_TRIANGLE: usize = offsetof<Triangle>();

/** Vertices snap to this many steps per pixel, which makes the edge tests exact. */
const SUBPIXELS: f64 = 256;
const MAX_COORDINATE: f64 = 1e12;

let vertices: usize = 0;
let corners: usize = 0;
let triangles: usize = 0;

/** `corner` is a position in the index buffer, which has three entries for each triangle. */
function vertexIndex(corner: i32): i32 {
  return load<i32>(corners + 4 * corner);
}

function vertexAt(corner: i32): Vertex {
  return changetype<Vertex>(vertices + offsetof<Vertex>() * vertexIndex(corner));
}

function triangleAt(index: i32): Triangle {
  return changetype<Triangle>(triangles + BYTES_PER_TRIANGLE * index);
}

/** Twice the area; positive if the corners run clockwise. */
function signedArea(first: Vertex, second: Vertex, third: Vertex): f64 {
  return (second.x - first.x) * (third.y - first.y) - (third.x - first.x) * (second.y - first.y);
}

function toTile(coordinate: f64, tileStart: f64): f64 {
  return abs(coordinate) < MAX_COORDINATE ? nearest(coordinate * SUBPIXELS) / SUBPIXELS - tileStart : NaN;
}

function overlaps(first: f64, second: f64, third: f64, length: i32): bool {
  const end = <f64>length;
  return (first >= 0 || second >= 0 || third >= 0) && (first <= end || second <= end || third <= end);
}

/**
 * The samples along one axis of a pixel. `squaredRatio` is the square of the pixel's footprint along that axis over the
 * largest footprint that one sample covers.
 */
function samplesAlong(squaredRatio: f64): i32 {
  return squaredRatio > 1 ? toIndex(ceil(sqrt(2 * squaredRatio)), MAX_SAMPLES_PER_AXIS) : 1;
}

/**
 * The spacing of the samples, in pixels, that adds the blur which the mip level lacks.
 * It grows from 0 as the ratio passes 1, so that nothing pops when the extra samples set in.
 */
function spacingAlong(squaredRatio: f64, samples: i32): f64 {
  return samples > 1 ? sqrt((1 - 1 / squaredRatio) / <f64>(samples * samples - 1)) : 0;
}

function planSamples(mapping: TextureMapping, maxFootprintU: f64, maxFootprintV: f64): void {
  const uWeight = 1 / (maxFootprintU * maxFootprintU);
  const vWeight = 1 / (maxFootprintV * maxFootprintV);
  const squaredRatioX = mapping.uPerX * mapping.uPerX * uWeight + mapping.vPerX * mapping.vPerX * vWeight;
  const squaredRatioY = mapping.uPerY * mapping.uPerY * uWeight + mapping.vPerY * mapping.vPerY * vWeight;
  mapping.columns = samplesAlong(squaredRatioX);
  mapping.rows = samplesAlong(squaredRatioY);
  mapping.columnSpacing = spacingAlong(squaredRatioX, mapping.columns);
  mapping.rowSpacing = spacingAlong(squaredRatioY, mapping.rows);
}

function setMapping(mapping: TextureMapping, first: Vertex, second: Vertex, third: Vertex, area: f64): void {
  const scale = area === 0 ? 0 : 1 / area;
  // The screen-space gradients of the second and the third corner's barycentric weights.
  const secondPerX = (third.y - first.y) * scale;
  const secondPerY = (first.x - third.x) * scale;
  const thirdPerX = (first.y - second.y) * scale;
  const thirdPerY = (second.x - first.x) * scale;
  mapping.uPerX = (second.u - first.u) * secondPerX + (third.u - first.u) * thirdPerX;
  mapping.uPerY = (second.u - first.u) * secondPerY + (third.u - first.u) * thirdPerY;
  mapping.vPerX = (second.v - first.v) * secondPerX + (third.v - first.v) * thirdPerX;
  mapping.vPerY = (second.v - first.v) * secondPerY + (third.v - first.v) * thirdPerY;
  mapping.u = first.u + mapping.uPerX * (0.5 - first.x) + mapping.uPerY * (0.5 - first.y);
  mapping.v = first.v + mapping.vPerX * (0.5 - first.x) + mapping.vPerY * (0.5 - first.y);
}

function setUpTriangle(index: i32, maxFootprintU: f64, maxFootprintV: f64): bool {
  const triangle = triangleAt(index);
  const first = vertexAt(3 * index);
  const second = vertexAt(3 * index + 1);
  const third = vertexAt(3 * index + 2);
  const area = signedArea(first, second, third);
  triangle.winding = area >= 0 ? 1 : area < 0 ? -1 : 0;
  const isInTile =
    triangle.winding !== 0 &&
    overlaps(first.y, second.y, third.y, tileHeight) &&
    overlaps(first.x, second.x, third.x, tileWidth);
  triangle.isInTile = <i32>isInTile;
  if (isInTile) {
    setMapping(triangle, first, second, third, area);
    planSamples(triangle, maxFootprintU, maxFootprintV);
  }
  return isInTile;
}

/**
 * Whether the edge that starts at `corner` is inside the mesh: its twin's triangle lies on the opposite side.
 * Where the mesh folds over, both triangles lie on one side, and the edge is part of the outline.
 */
function isInteriorEdge(corner: i32, twin: i32): bool {
  if (twin < 0) return false;
  const winding = triangleAt(corner / 3).winding;
  return triangleAt(twin / 3).winding === (vertexIndex(twin) === vertexIndex(corner) ? -winding : winding);
}

function addOutlineEdges(index: i32, twins: usize): void {
  const triangle = triangleAt(index);
  if (triangle.winding === 0) return;
  for (let edge = 0; edge < 3; edge++) {
    const corner = 3 * index + edge;
    if (isInteriorEdge(corner, load<i32>(twins + 4 * corner))) continue;
    const next = edge === 2 ? corner - 2 : corner + 1;
    const from = vertexAt(triangle.winding > 0 ? corner : next);
    const to = vertexAt(triangle.winding > 0 ? next : corner);
    addOutlineEdge(from.x, from.y, to.x, to.y, triangle);
  }
}

/**
 * The first column whose centre lies right of an edge at height `y`. Dividing last keeps a centre on the edge exact.
 */
function columnAfter(upper: Vertex, lower: Vertex, y: f64): i32 {
  const x = upper.x + ((y - upper.y) * (lower.x - upper.x)) / (lower.y - upper.y);
  return inline.always(toIndex(floor(x + 0.5), tileWidth));
}

function rowAfter(vertex: Vertex): i32 {
  return toIndex(floor(vertex.y + 0.5), tileHeight);
}

function fillScanlines(mapping: TextureMapping, top: Vertex, middle: Vertex, bottom: Vertex): void {
  const middleRow = rowAfter(middle);
  for (let row = rowAfter(top), end = rowAfter(bottom); row < end; row++) {
    const y = <f64>row + 0.5;
    const isUpper = row < middleRow;
    const long = inline.always(columnAfter(top, bottom, y));
    const short = inline.always(columnAfter(isUpper ? top : middle, isUpper ? middle : bottom, y));
    if (long !== short) inline.always(queueSpan(mapping, min(long, short), row, abs(long - short), 1));
  }
}

function fillTriangle(index: i32): void {
  const first = vertexAt(3 * index);
  const second = vertexAt(3 * index + 1);
  const third = vertexAt(3 * index + 2);
  const upper = first.y <= second.y ? first : second;
  const lower = first.y <= second.y ? second : first;
  const top = third.y < upper.y ? third : upper;
  const middle = third.y < upper.y ? upper : third.y < lower.y ? third : lower;
  fillScanlines(triangleAt(index), top, middle, third.y < lower.y ? lower : third);
}

/**
 * Draws a mesh on the tile, and returns whether any triangle's bounds overlap the tile.
 * `cornerList` is the index buffer, with three vertex indices for each triangle.
 * `twins` holds each half-edge's twin, or -1. If its address is 0, the outline is not antialiased.
 * A pixel whose footprint exceeds `maxFootprintU` or `maxFootprintV`, in texels, gets a grid of samples.
 */
export function fillMesh(
  vertexList: usize,
  vertexCount: i32,
  cornerList: usize,
  twins: usize,
  scratch: usize,
  triangleCount: i32,
  maxFootprintU: f64,
  maxFootprintV: f64,
): bool {
  vertices = vertexList;
  corners = cornerList;
  triangles = scratch;
  for (let index = 0; index < vertexCount; index++) {
    const vertex = changetype<Vertex>(vertices + offsetof<Vertex>() * index);
    vertex.x = toTile(vertex.x, tileLeft);
    vertex.y = toTile(vertex.y, tileTop);
  }
  let isInTile = false;
  for (let index = 0; index < triangleCount; index++)
    if (setUpTriangle(index, maxFootprintU, maxFootprintV)) isInTile = true;
  if (!isInTile) return false;
  if (twins !== 0) for (let index = 0; index < triangleCount; index++) addOutlineEdges(index, twins);
  drawEdgePixels();
  for (let index = 0; index < triangleCount; index++) if (triangleAt(index).isInTile) fillTriangle(index);
  drawSpans();
  restoreEdgePixels();
  return true;
}
