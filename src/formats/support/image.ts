import type { Image } from '../../rig/attachments.js';
import type { Size } from '../../rig/geometry.js';
import { enforce, type Limits } from '../../rig/limits.js';
import { asBuffer, crc32 } from '../../support/bytes.js';
import { RigbakeError } from '../../support/errors.js';
import { refuseLfsPointer, startsWith } from './text.js';

const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';
/** Editors and engines use the stored values, whereas a decoder would convert or turn the picture by these. */
const IGNORED_CHUNKS = new Set(['gAMA', 'cHRM', 'iCCP', 'sRGB', 'cICP', 'eXIf']);

type Header = Size & { bytes: Uint8Array };

/** Checks every chunk, because the decoder would draw the intact part of a damaged file without a word. */
function readPng(file: Buffer, checkSize: (size: Size) => void): Header {
  const size = { width: file.readUInt32BE(16), height: file.readUInt32BE(20) };
  checkSize(size);
  const kept = [file.subarray(0, 8)];
  for (let at = 8, type = ''; type !== 'IEND'; ) {
    const end = at + 12 + file.readUInt32BE(at);
    type = file.toString('latin1', at + 4, at + 8);
    const intact = file.readUInt32BE(end - 4) === crc32(file.subarray(at + 4, end - 4));
    if (!intact && /^[A-Z]/.test(type)) throw new RangeError();
    if (!IGNORED_CHUNKS.has(type)) kept.push(file.subarray(at, end));
    at = end;
  }
  return { ...size, bytes: new Uint8Array(Buffer.concat(kept)) };
}

function readJpeg(file: Buffer): Header {
  let size: Size | undefined;
  let at = 2;
  while (file.readUInt8(at + 1) !== 0xda) {
    const marker = file[at + 1];
    const startsFrame = marker >= 0xc0 && marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame) size = { height: file.readUInt16BE(at + 5), width: file.readUInt16BE(at + 7) };
    at += marker === 0xff ? 1 : 2 + file.readUInt16BE(at + 2);
  }
  if (!size || !file.includes(Buffer.from([0xff, 0xd9]), at)) throw new RangeError();
  return { ...size, bytes: file };
}

function readWebp(file: Buffer): Header {
  if (file.readUInt32LE(4) + 8 > file.length) throw new RangeError();
  const kind = file.toString('latin1', 12, 16);
  if (kind === 'VP8X') return { width: file.readUIntLE(24, 3) + 1, height: file.readUIntLE(27, 3) + 1, bytes: file };
  if (kind === 'VP8 ')
    return { width: file.readUInt16LE(26) & 0x3fff, height: file.readUInt16LE(28) & 0x3fff, bytes: file };
  const bits = file.readUInt32LE(21);
  return { width: (bits & 0x3fff) + 1, height: ((bits >>> 14) & 0x3fff) + 1, bytes: file };
}

export function isImage(bytes: Uint8Array): boolean {
  return startsWith(bytes, PNG_SIGNATURE) || startsWith(bytes, '\xff\xd8\xff') || startsWith(bytes.subarray(8), 'WEBP');
}

/** Checks an image file and takes its size, without decoding it. */
export function readImage(bytes: Uint8Array, name: string, limits: Limits): Image {
  refuseLfsPointer(bytes, name);
  if (!isImage(bytes)) throw new RigbakeError('it is not a PNG, JPEG or WebP image', 'Save it as a PNG.', name);
  const checkSize = ({ width, height }: Size): void => {
    enforce(limits, 'imagePixels', width * height, `Shrink ${name}`);
    if (width * height === 0) throw new RangeError();
  };
  try {
    const file = asBuffer(bytes);
    const header = file[0] === 0x89 ? readPng(file, checkSize) : (file[0] === 0xff ? readJpeg : readWebp)(file);
    checkSize(header);
    return { name, ...header };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RigbakeError('the image is cut short or damaged', 'Copy or export it again.', name);
  }
}
