// The renderer's inner loops, in AssemblyScript with SIMD. src/render/kernels.ts lays out their memory.
// Pixels are RGBA bytes with premultiplied alpha. Loops may touch up to 16 bytes past the end of their data.

export { packAlphas, premultiply, unpremultiply } from './render/convert';
export { dilateColors } from './render/dilate';
export { prefilter, prefilterScratchBytes } from './render/prefilter';
export { resolve } from './render/resolve';
export { setTexture } from './render/sample';
export { setBlend } from './render/spans';
export { FREE_MEMORY, setTile, TILE, TILE_SIDE } from './render/tile';
export { setTint } from './render/tint';
export { BYTES_PER_TRIANGLE, fillMesh } from './render/triangles';
export { unfilterScanline } from './render/unfilter';
