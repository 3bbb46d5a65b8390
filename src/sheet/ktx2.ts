import type { NodeBasisEncoder } from 'ktx2-encoder';
import type { Pixels } from '../support/pixels.js';
import type { EncodeOptions } from './image-formats.js';

/** Up to this quality a page is ETC1S. Above it, and by default, a page is UASTC. */
const MAX_ETC1S_QUALITY = 90;
const MAX_ETC1S_LEVEL = 255;
const EFFORT = { fast: 0, default: 1, small: 2 };

/** The package is ES modules only, and the bundler would turn a plain `import()` into `require`. */
function importEncoder(): Promise<typeof import('ktx2-encoder')> {
  return new Function("return import('ktx2-encoder')")();
}

let loading: Promise<NodeBasisEncoder> | undefined;

/** The encoder captures `console.log` as it starts and logs every image to it, so it starts with a silent one. */
async function loadSilentEncoder(): Promise<NodeBasisEncoder> {
  const encoder = new (await importEncoder()).NodeBasisEncoder();
  const { log } = console;
  console.log = (): void => undefined;
  try {
    await encoder.init();
  } finally {
    console.log = log;
  }
  return encoder;
}

/** Basis Universal with straight alpha. It has no mipmaps, which would mix neighbouring frames. */
export async function encodeKtx2(pixels: Pixels, { quality = 100, compression }: EncodeOptions): Promise<Uint8Array> {
  loading ??= loadSilentEncoder();
  const codec =
    quality > MAX_ETC1S_QUALITY
      ? { isUASTC: true, uastcLDRQualityLevel: EFFORT[compression] }
      : {
          isUASTC: false,
          qualityLevel: Math.round((quality / MAX_ETC1S_QUALITY) * MAX_ETC1S_LEVEL),
          compressionLevel: EFFORT[compression],
        };
  return (await loading).encode(pixels.data, { ...codec, generateMipmap: false, imageDecoder: async () => pixels });
}
