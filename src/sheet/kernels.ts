import { roundUpTo } from '../rig/geometry.js';
import type { Pixels } from '../support/pixels.js';
import { growTo, instantiate, type WasmExports } from '../support/wasm.js';

/** The exports of wasm/sheet.ts, which are documented in wasm/sheet/. Buffers are passed by address. */
export interface SheetKernels extends WasmExports {
  packRows(pixels: number, stride: number, width: number, rows: number, table: number): number;
  unpackRows(packed: number, table: number, rows: number, out: number, stride: number): void;
  filterScanlines(pixels: number, stride: number, rowBytes: number, rows: number, out: number): void;
  adler32(start: number, length: number): number;
  findRuns(start: number, length: number, sequences: number, counts: number): number;
  writeCodes(
    start: number,
    sequences: number,
    sequencesEnd: number,
    codes: number,
    out: number,
    bitCount: number,
  ): number;
}

/** Some rows of a page, in the kernels' memory. */
export interface PageRows extends Pixels {
  kernels: SheetKernels;
  /** The address of a scratch buffer that can hold a stored sprite as large as these rows. */
  scratch: number;
}

/** Padding between buffers: the kernels work on 16 bytes at a time, and may run past a buffer's end. */
const OVERRUN_BYTES = 32;
/** Memory grows in large steps, since at each growth V8 counts all of it again towards the next garbage collection. */
const GROWTH_STEP = 2 ** 21;

let instance: SheetKernels | undefined;

/**
 * Lays out uninitialised buffers of the given byte sizes in the kernels' memory, and returns their addresses in `at`.
 * Each call reuses the same memory, which invalidates the buffers of the call before.
 */
export function allocateBuffers<Name extends string>(
  sizes: Record<Name, number>,
): { kernels: SheetKernels; bytes: Uint8Array; at: Record<Name, number> } {
  instance ??= instantiate<SheetKernels>('sheet');
  let end = OVERRUN_BYTES;
  const at = {} as Record<Name, number>;
  for (const name of Object.keys(sizes) as Name[]) {
    at[name] = end;
    end += Math.ceil(sizes[name] / OVERRUN_BYTES + 1) * OVERRUN_BYTES;
  }
  growTo(instance, roundUpTo(end, GROWTH_STEP));
  return { kernels: instance, bytes: new Uint8Array(instance.memory.buffer), at };
}
