// The inner loops between a drawn frame and a PNG, in AssemblyScript with SIMD. src/sheet/kernels.ts lays out their memory.
// Loops may read and write up to 16 bytes past the end of their data.

export { adler32, filterScanlines, findRuns, writeCodes } from './sheet/png';
export { packRows, unpackRows } from './sheet/stored-rows';
