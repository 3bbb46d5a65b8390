import fs from 'node:fs';
import { require } from '../../support/package.js';

/** The exports of wasm/kernels.ts. Their arguments are addresses in `memory`. */
export interface Kernels {
  memory: WebAssembly.Memory;
  filterRows(pixels: number, stride: number, rowBytes: number, rows: number, out: number): void;
  adler32(start: number, length: number): number;
  findRuns(start: number, length: number, spans: number, counts: number): number;
  writeCodes(start: number, spans: number, spansEnd: number, codes: number, out: number, bitCount: number): number;
}

const PAGE_BYTES = 65536;
/** The kernels work 16 bytes at a time, and may run that far over. */
const SLACK = 32;

let loaded: Kernels | undefined;

/** Makes room for buffers of the given sizes, and returns their addresses. They keep whatever was there. */
export function workspace<Name extends string>(
  sizes: Record<Name, number>,
): { kernels: Kernels; at: Record<Name, number> } {
  loaded ??= new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(require.resolve('#kernels'))))
    .exports as unknown as Kernels;
  let end = SLACK;
  const at = {} as Record<Name, number>;
  for (const name of Object.keys(sizes) as Name[]) {
    at[name] = end;
    end += Math.ceil(sizes[name] / SLACK + 1) * SLACK;
  }
  const missing = end - loaded.memory.buffer.byteLength;
  if (missing > 0) loaded.memory.grow(Math.ceil(missing / PAGE_BYTES));
  return { kernels: loaded, at };
}
