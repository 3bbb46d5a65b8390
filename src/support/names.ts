/** Folds case and Unicode form, so that names that Windows or macOS treats as one file name compare equal. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** File systems allow 255 bytes, and an output's name joins up to four names. */
const MAX_NAME_BYTES = 56;

/** Sanitises a name for use within a file name on every system. Letters of any script stay. */
export function safeName(name: string, maxBytes = MAX_NAME_BYTES): string {
  let safe = name
    .slice(0, maxBytes)
    .normalize('NFC')
    .trim()
    .replace(/[<>:"/\\|?*\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, '_');
  while (Buffer.byteLength(safe) > maxBytes) safe = [...safe].slice(0, -1).join('');
  safe = safe.replace(/^\.+|[. ]+$/g, (dots) => '_'.repeat(dots.length));
  return safe.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '$1_') || 'unnamed';
}

/** Makes names unique by appending `_2`, `_3` and so on to each repeat of an earlier name. */
export function distinctNames(names: string[], fold = foldName): string[] {
  const given = new Set(names.map(fold));
  const lastNumber = new Map<string, number>();
  return names.map((name) => {
    let number = lastNumber.get(fold(name));
    if (number === undefined) {
      lastNumber.set(fold(name), 1);
      return name;
    }
    do number++;
    while (given.has(fold(`${name}_${number}`)));
    lastNumber.set(fold(name), number);
    return `${name}_${number}`;
  });
}

/** The fewest digits of a frame's number, unless a template gives another count. */
export const FRAME_DIGITS = 4;

/** A frame's index, padded with zeros so that names sort in order of time. */
export function frameNumber(index: number, count: number): string {
  return String(index).padStart(Math.max(FRAME_DIGITS, String(count - 1).length), '0');
}

/** Like `safeName`, with a higher length limit, since a rig's name comes from a file name that was valid already. */
export function safeRigName(name: string): string {
  return safeName(name, 160);
}
