export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${['kB', 'MB', 'GB'][power - 1]}`;
}

/** Rounds down to two significant digits, so that a suggested scale is sure to fit. */
export function floorToTwoDigits(scale: number): number {
  const step = 10 ** (Math.floor(Math.log10(scale)) - 1);
  return Number((Math.floor(scale / step) * step).toPrecision(2));
}
