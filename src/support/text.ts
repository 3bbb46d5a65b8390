import { asBuffer } from './bytes.js';
import { RigbakeError } from './errors.js';

/**
 * Detects UTF-16 and UTF-32 by the byte-order mark or, since rig files begin with ASCII, by where the zero bytes lie.
 */
function detectWideEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if ((third === 0 && fourth === 0) || (first === 0 && second === 0)) return 'utf-32';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const label = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(asBuffer(bytes).toString('latin1', 0, 100))?.[1];
  // A declaration that could be read as single bytes is not in UTF-16, whatever it claims.
  return label !== undefined && !/^utf/i.test(label) ? label : undefined;
}

export function decodeText(bytes: Uint8Array, file?: string): string {
  const encoding = detectWideEncoding(bytes) ?? declaredEncoding(bytes) ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = asBuffer(bytes).toString('utf8').split('\uFFFD', 1)[0].split('\n').length;
    const cause =
      encoding === 'utf-8'
        ? `line ${lines} is not valid UTF-8: the file is damaged, or in a legacy code page such as Windows-1252 or GBK`
        : `its text cannot be read as ${encoding.toUpperCase()}`;
    throw new RigbakeError(cause, 'Save it again with the UTF-8 encoding.', file);
  }
}

/** Decodes leniently and never throws, for detecting a file's type. Only ASCII is sure to come out right. */
export function sniffText(bytes: Uint8Array): string {
  const encoding = detectWideEncoding(bytes);
  if (encoding === 'utf-32')
    return asBuffer(bytes)
      .toString('latin1')
      .replace(/[^\t-~]/g, '');
  return encoding
    ? new TextDecoder(encoding).decode(bytes)
    : asBuffer(bytes)
        .toString('latin1')
        .replace(/^(\xef\xbb\xbf)+/, '');
}

/** Whether a file looks like JSON or XML, by its first character after any whitespace. */
export function sniffSyntax(bytes: Uint8Array): 'json' | 'xml' | undefined {
  const first = /^\s*([[{<])/.exec(sniffText(bytes.subarray(0, 1024)))?.[1];
  if (first === undefined) return undefined;
  return first === '<' ? 'xml' : 'json';
}

export function startsWith(bytes: Uint8Array, magic: string): boolean {
  return asBuffer(bytes).toString('latin1', 0, magic.length) === magic;
}

export function refuseLfsPointer(bytes: Uint8Array, file?: string): void {
  if (!sniffText(bytes.subarray(0, 100)).startsWith('version https://git-lfs')) return;
  throw new RigbakeError('it is a Git LFS pointer, not the file itself', 'Run `git lfs pull` to fetch it.', file);
}

/** Throws for an empty file or a Git LFS pointer. */
export function refuseIfBlank(bytes: Uint8Array, file?: string): void {
  refuseLfsPointer(bytes, file);
  if (bytes.length === 0) throw new RigbakeError('the file is empty', 'Save or export it again.', file);
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'PK\x03\x04') || startsWith(bytes, 'PK\x05\x06');
}
