import type { TextFile } from './target.js';

/** Lists and objects of plain values stay on one line, which keeps a thousand frames readable. */
function formatJson(value: unknown, indent: string, depth: number): string {
  const isNested = (item: unknown): boolean => typeof item === 'object' && item !== null;
  if (depth === 0 || !isNested(value) || !Object.values(value as object).some(isNested)) return JSON.stringify(value);
  const inner = `${indent}  `;
  const entries = Object.entries(value as object).filter(([, item]) => item !== undefined);
  const lines = entries.map(
    ([key, item]) =>
      inner + (Array.isArray(value) ? '' : `${JSON.stringify(key)}: `) + formatJson(item, inner, depth - 1),
  );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

/** Values that are nested `depth` levels deep or more are written on one line. */
export function jsonFile(name: string, value: object, depth = 2): TextFile {
  return { name, text: `${formatJson(value, '', depth)}\n` };
}

export function textFile(name: string, lines: string[]): TextFile {
  return { name, text: `${lines.join('\n')}\n` };
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/** Escapes a file name for engines that append it to a URL without escaping. */
export function asUrl(file: string): string {
  return file.replace(/[#?%]/g, encodeURIComponent);
}
