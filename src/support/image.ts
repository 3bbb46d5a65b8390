import { asBuffer, crc32 } from './bytes.js';
import { RigbakeError } from './errors.js';
import { enforce, type Limits } from './limits.js';
import { refuseIfBlank, startsWith } from './text.js';

const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';
const PNG_END = 'IEND\xae\x42\x60\x82';
/**
 * Editors and engines use the stored pixels as they are. These chunks are stripped, since a decoder would convert the
 * colours or rotate the image by them.
 */
const IGNORED_PNG_CHUNKS = new Set(['gAMA', 'cHRM', 'iCCP', 'sRGB', 'cICP', 'eXIf']);
/** APP1 holds Exif data, and APP2 a colour profile. */
const IGNORED_JPEG_SEGMENTS = new Set([0xe1, 0xe2]);
const IGNORED_WEBP_CHUNKS = new Set(['EXIF', 'ICCP']);
/** The flags in the VP8X header that announce those two chunks. */
const IGNORED_WEBP_FLAGS = 0x08 | 0x20;

/** An image that is checked but not decoded. */
export interface ImageFile {
  /** For messages. */
  name: string;
  width: number;
  height: number;
  /** A PNG, JPEG or WebP file. */
  bytes: Uint8Array;
}

type Size = Pick<ImageFile, 'width' | 'height'>;
type UnnamedImage = Omit<ImageFile, 'name'>;

/** Concatenates into a new ArrayBuffer. A small Buffer shares Node's pool, all of which would be copied to a worker. */
function concatUnpooled(parts: Buffer[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts));
}

/** Checks the chunks' CRCs, because the decoder would silently draw the intact part of a damaged file. */
function readPng(file: Buffer, checkSize: (size: Size) => void): UnnamedImage {
  const size = { width: file.readUInt32BE(16), height: file.readUInt32BE(20) };
  checkSize(size);
  const kept = [file.subarray(0, 8)];
  for (let at = 8, type = ''; type !== 'IEND'; ) {
    const end = at + 12 + file.readUInt32BE(at);
    type = file.toString('latin1', at + 4, at + 8);
    const intact = file.readUInt32BE(end - 4) === crc32(file.subarray(at + 4, end - 4));
    if (!intact && /^[A-Z]/.test(type)) throw new RangeError();
    if (!IGNORED_PNG_CHUNKS.has(type)) kept.push(file.subarray(at, end));
    at = end;
  }
  return { ...size, bytes: concatUnpooled(kept) };
}

function readJpeg(file: Buffer): UnnamedImage {
  const kept = [file.subarray(0, 2)];
  let size: Size | undefined;
  let at = 2;
  while (file.readUInt8(at + 1) !== 0xda) {
    const marker = file[at + 1];
    const startsFrame = marker >= 0xc0 && marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame) size = { height: file.readUInt16BE(at + 5), width: file.readUInt16BE(at + 7) };
    const end = at + (marker === 0xff ? 1 : 2 + file.readUInt16BE(at + 2));
    if (!IGNORED_JPEG_SEGMENTS.has(marker)) kept.push(file.subarray(at, end));
    at = end;
  }
  if (!size || !file.includes(Buffer.from([0xff, 0xd9]), at)) throw new RangeError();
  return { ...size, bytes: concatUnpooled([...kept, file.subarray(at)]) };
}

/** Only WebP's extended format (VP8X) can hold Exif data or a colour profile. */
function readExtendedWebp(file: Buffer): UnnamedImage {
  const kept = [file.subarray(0, 12)];
  for (let at = 12; at < file.readUInt32LE(4) + 8; ) {
    const length = file.readUInt32LE(at + 4);
    const end = at + 8 + length + (length % 2);
    if (!IGNORED_WEBP_CHUNKS.has(file.toString('latin1', at, at + 4))) kept.push(file.subarray(at, end));
    at = end;
  }
  const bytes = concatUnpooled(kept);
  asBuffer(bytes).writeUInt32LE(bytes.length - 8, 4);
  bytes[20] &= ~IGNORED_WEBP_FLAGS;
  return { width: file.readUIntLE(24, 3) + 1, height: file.readUIntLE(27, 3) + 1, bytes };
}

function readWebp(file: Buffer): UnnamedImage {
  if (file.readUInt32LE(4) + 8 > file.length) throw new RangeError();
  const kind = file.toString('latin1', 12, 16);
  if (kind === 'VP8X') return readExtendedWebp(file);
  if (kind === 'VP8 ')
    return { width: file.readUInt16LE(26) & 0x3fff, height: file.readUInt16LE(28) & 0x3fff, bytes: file };
  const bits = file.readUInt32LE(21);
  return { width: (bits & 0x3fff) + 1, height: ((bits >>> 14) & 0x3fff) + 1, bytes: file };
}

/** The bytes after a PNG's IEND chunk; empty for any other file. */
export function pngTrailer(bytes: Uint8Array): Uint8Array {
  const end = startsWith(bytes, PNG_SIGNATURE) ? asBuffer(bytes).indexOf(PNG_END, 0, 'latin1') : -1;
  return bytes.subarray(end < 0 ? bytes.length : end + PNG_END.length);
}

export function isImage(bytes: Uint8Array): boolean {
  return startsWith(bytes, PNG_SIGNATURE) || startsWith(bytes, '\xff\xd8\xff') || startsWith(bytes.subarray(8), 'WEBP');
}

/** Checks an image file and takes its size, without decoding it. */
export function readImage(bytes: Uint8Array, name: string, limits: Limits): ImageFile {
  refuseIfBlank(bytes, name);
  if (!isImage(bytes)) throw new RigbakeError('it is not a PNG, JPEG or WebP image', 'Save it as a PNG.', name);
  const checkSize = ({ width, height }: Size): void => {
    enforce(limits, 'imagePixels', width * height, `Shrink ${name}`);
    if (width * height === 0) throw new RangeError();
  };
  try {
    const file = asBuffer(bytes);
    const image = file[0] === 0x89 ? readPng(file, checkSize) : (file[0] === 0xff ? readJpeg : readWebp)(file);
    checkSize(image);
    return { name, ...image };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RigbakeError('the image is cut short or damaged', 'Copy or export it again.', name);
  }
}
