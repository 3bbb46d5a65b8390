import { growTo, instantiate, type WasmExports } from '../support/wasm.js';

/** The exports of wasm/render.ts, which are documented in wasm/render/. Arrays and pixels are passed by address. */
interface RenderExports extends WasmExports {
  TILE: WebAssembly.Global;
  TILE_SIDE: WebAssembly.Global;
  FREE_MEMORY: WebAssembly.Global;
  BYTES_PER_TRIANGLE: WebAssembly.Global;
  unfilterScanline(filter: number, filtered: number, pixels: number, bytes: number): void;
  premultiply(pixels: number, count: number): void;
  unpremultiply(pixels: number, count: number): void;
  packAlphas(pixels: number, count: number, threshold: number): void;
  resolve(samples: number, stride: number, width: number, height: number, factor: number): void;
  prefilter(
    texels: number,
    weights: number,
    horizontal: number,
    vertical: number,
    scratch: number,
    out: number,
    filled: number,
  ): void;
  prefilterScratchBytes(horizontal: number): number;
  dilateColors(texels: number, filled: number, width: number, height: number): void;
  setTile(left: number, top: number, width: number, height: number): void;
  setTexture(texels: number, width: number, height: number, isLinear: boolean): void;
  setTint(fromLight: boolean, ...factorsAndOffsets: number[]): void;
  setBlend(alpha: number, isAdditive: boolean): void;
  fillMesh(
    vertices: number,
    vertexCount: number,
    corners: number,
    twins: number,
    scratch: number,
    triangleCount: number,
    maxFootprintU: number,
    maxFootprintV: number,
  ): number;
}

/** The kernels work on 16 bytes at a time, and may run this far past the end of a buffer. */
const OVERRUN_BYTES = 16;
/** Large images pass through the kernels in batches of this size, which fit the CPU's cache. */
export const BATCH_BYTES = 2 ** 17;

/** An instance of the renderer's WebAssembly module, with a stack allocator for its memory. */
export class Kernels {
  readonly run = instantiate<RenderExports>('render');
  readonly tile: number = this.run.TILE.value;
  readonly tileSide: number = this.run.TILE_SIDE.value;
  readonly bytesPerTriangle: number = this.run.BYTES_PER_TRIANGLE.value;
  private readonly bottom: number = this.run.FREE_MEMORY.value;
  private top = this.bottom;
  /** A view of the whole memory. Read this field again after an allocation, since growing detaches the old view. */
  bytes = new Uint8Array(0);

  constructor() {
    this.allocate(0);
  }

  /** Returns the address of `size` uninitialised bytes. */
  allocate(size: number): number {
    const address = this.top;
    this.top += Math.ceil(size / OVERRUN_BYTES + 1) * OVERRUN_BYTES;
    if (this.top > this.bytes.length) {
      // Each growth is slow, and memory that is never touched costs nothing.
      growTo(this.run, this.top + Math.min(this.top, 2 ** 26));
      this.bytes = new Uint8Array(this.run.memory.buffer);
    }
    return address;
  }

  /** Copies `data` into newly allocated memory, and returns its address. */
  push(data: Uint8Array): number {
    const address = this.allocate(data.length);
    this.bytes.set(data, address);
    return address;
  }

  /** Runs `work`, and then frees everything that it allocated. */
  withScratchMemory<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** Premultiplies RGBA pixels in place. */
  premultiply(data: Uint8Array): void {
    this.withScratchMemory(() => {
      const batch = this.allocate(BATCH_BYTES);
      for (let start = 0; start < data.length; start += BATCH_BYTES) {
        const part = data.subarray(start, start + BATCH_BYTES);
        this.bytes.set(part, batch);
        this.run.premultiply(batch, part.length / 4);
        part.set(this.bytes.subarray(batch, batch + part.length));
      }
    });
  }

  releaseAll(): void {
    this.top = this.bottom;
  }
}

export function bytesOf(numbers: Float32Array | Int32Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}
