/** Names that Windows or macOS would take for one and the same fold to the same text. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** File systems allow 255 bytes, and an output's name joins up to four names. */
const MAX_NAME_BYTES = 56;

/** A name that is one harmless part of a file name on every system. Letters of any script stay. */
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

/** Numbers each name that repeats an earlier one. */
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

/** Padded so that names sort in order of time. */
export function frameNumber(index: number, count: number): string {
  return String(index).padStart(Math.max(4, String(count - 1).length), '0');
}

/** A rig's name was a file's already, so it may be longer than the names inside the rig. */
export function safeRigName(name: string): string {
  return safeName(name, 160);
}
