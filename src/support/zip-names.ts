import { isUtf8 } from 'node:buffer';
import { crc32 } from './bytes.js';

/** Bytes 128 to 255 of the DOS code page. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0';

/**
 * Reads Info-ZIP's Unicode Path extra field: a version, the CRC-32 of the stored name, and the UTF-8 name. A field
 * whose CRC does not match is stale.
 */
function unicodePath(stored: Buffer, field: Buffer | undefined): string | undefined {
  const isCurrent = field && field.length > 5 && field[0] === 1 && field.readUInt32LE(1) === crc32(stored);
  return isCurrent ? field.toString('utf8', 5) : undefined;
}

/**
 * Decodes a zip entry's name. `isLegacy` means that it was read as code page 437, as the zip format prescribes. Such a
 * name may be wrong, since Windows writes the code page of its locale.
 */
export function decodeEntryName(
  stored: Buffer,
  isMarkedUtf8: boolean,
  unicodeField: Buffer | undefined,
): { name: string; isLegacy: boolean } {
  const unicode = isMarkedUtf8 ? stored.toString('utf8') : unicodePath(stored, unicodeField);
  if (unicode !== undefined) return { name: unicode, isLegacy: false };
  // macOS and Linux write UTF-8 without setting the flag. Text in other encodings is rarely valid UTF-8.
  if (isUtf8(stored)) return { name: stored.toString('utf8'), isLegacy: false };
  const letters = Array.from(stored, (byte) => (byte < 128 ? String.fromCharCode(byte) : CP437[byte - 128]));
  return { name: letters.join(''), isLegacy: true };
}
