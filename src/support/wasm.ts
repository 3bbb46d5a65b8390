import fs from 'node:fs';
import { require } from './package.js';

const WASM_PAGE_BYTES = 65536;

/** What every module of wasm/ exports beside its functions. */
export interface WasmExports {
  memory: WebAssembly.Memory;
}

/** A new instance, with a memory of its own, of the module built from `wasm/<name>.ts`. */
export function instantiate<Exports extends WasmExports>(name: string): Exports {
  const module = new WebAssembly.Module(fs.readFileSync(require.resolve(`#wasm/${name}`)));
  return new WebAssembly.Instance(module).exports as unknown as Exports;
}

/** Grows the memory to at least `bytes`. Growing detaches every existing view of the memory. */
export function growTo({ memory }: WasmExports, bytes: number): void {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / WASM_PAGE_BYTES));
}
