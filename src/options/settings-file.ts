import { RigbakeError, UsageError } from '../support/errors.js';
import { readFile } from '../support/files.js';
import { isObject, type JsonObject, parseJson } from '../support/json.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { require } from '../support/package.js';
import { decodeText } from '../support/text.js';

/** Replaces comments and trailing commas with spaces, so that a parse error still names the right line. */
function jsoncToJson(text: string): string {
  const { createScanner } = require('jsonc-parser') as typeof import('jsonc-parser');
  const scanner = createScanner(text);
  const tokens: string[] = [];
  const blank = (token: string): string => token.replace(/[^\n]/g, ' ');
  let [last, beforeLast] = [-1, -1];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    const isComment = /^\/[/*]/.test(token) && !scanner.getTokenError();
    tokens.push(isComment ? blank(token) : token);
    if (isComment || token.trim() === '') continue;
    if (/^[\]}]$/.test(token) && tokens[last] === ',' && !/^[[{]$/.test(tokens[beforeLast])) tokens[last] = ' ';
    [beforeLast, last] = [last, tokens.length - 1];
  }
  return tokens.join('');
}

function parseJsonc(bytes: Uint8Array, file: string): unknown {
  try {
    return parseJson(bytes, file);
  } catch {
    return parseJson(Buffer.from(jsoncToJson(decodeText(bytes, file))), file);
  }
}

/**
 * Reads a config or preset file: JSON, with comments and trailing commas allowed. Any fault in the file is a
 * UsageError.
 */
export function readSettingsFile(file: string): JsonObject {
  try {
    const content = parseJsonc(readFile(file, DEFAULT_LIMITS), file);
    if (isObject(content)) return content;
  } catch (error) {
    if (!(error instanceof RigbakeError)) throw error;
    throw new UsageError(error.reason, error.remedy.replace(', or export it again', ''), file);
  }
  throw new UsageError('it does not hold a JSON object', 'Put its keys between { and }.', file);
}
