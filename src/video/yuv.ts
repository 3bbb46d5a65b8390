import type { Size } from '../rig/geometry.js';
import { growTo, instantiate, type WasmExports } from '../support/wasm.js';

/** How a frame's bytes are laid out, by ffmpeg's names. */
export type PixelFormat = 'rgba' | 'yuv420p' | 'yuva420p';

/** The exports of wasm/yuv.ts. Their arguments are addresses in `memory`, and counts of pixels. */
interface YuvKernels extends WasmExports {
  writeLuma(pixels: number, count: number, out: number): void;
  writeAlpha(pixels: number, count: number, out: number): void;
  writeChroma(pixels: number, width: number, height: number, u: number, v: number, scratch: number): void;
}

/**
 * Padding between buffers, since the kernels may run past a buffer's end. The padding at address 0 is their scratch.
 */
const OVERRUN_BYTES = 64;

let instance: YuvKernels | undefined;

/** The byte sizes of the Y, U, V and alpha planes. */
function planeSizes(format: PixelFormat, { width, height }: Size): number[] {
  const chroma = Math.ceil(width / 2) * Math.ceil(height / 2);
  return [width * height, chroma, chroma, format === 'yuva420p' ? width * height : 0];
}

export function frameBytes(format: PixelFormat, size: Size): number {
  return format === 'rgba'
    ? 4 * size.width * size.height
    : planeSizes(format, size).reduce((sum, bytes) => sum + bytes);
}

/**
 * Converts RGBA frames of one size to planar BT.709 YUV.
 * All converters on a thread share one WebAssembly memory, so only the newest may be used.
 */
export class YuvConverter {
  /** The input buffer, for a frame with straight alpha. It lies in the kernels' memory, which saves a copy. */
  readonly rgba: Uint8Array;
  private readonly kernels: YuvKernels;
  private readonly planes: Uint8Array[];

  constructor(
    format: Exclude<PixelFormat, 'rgba'>,
    private readonly size: Size,
  ) {
    instance ??= instantiate<YuvKernels>('yuv');
    this.kernels = instance;
    const lengths = [frameBytes('rgba', size), ...planeSizes(format, size)];
    growTo(
      instance,
      lengths.reduce((end, length) => end + length + OVERRUN_BYTES, OVERRUN_BYTES),
    );
    let end = 0;
    [this.rgba, ...this.planes] = lengths.map((length) => {
      end += OVERRUN_BYTES + length;
      return new Uint8Array(this.kernels.memory.buffer, end - length, length);
    });
  }

  /** Converts the frame in `rgba`, and writes its planes to `out`, which needs `frameBytes` bytes. */
  convertInto(out: Uint8Array): void {
    const { kernels, planes, size } = this;
    const [luma, u, v, alpha] = planes;
    const pixels = this.rgba.byteOffset;
    kernels.writeLuma(pixels, luma.length, luma.byteOffset);
    kernels.writeChroma(pixels, size.width, size.height, u.byteOffset, v.byteOffset, 0);
    kernels.writeAlpha(pixels, alpha.length, alpha.byteOffset);
    let filled = 0;
    for (const plane of planes) {
      out.set(plane, filled);
      filled += plane.length;
    }
  }
}
