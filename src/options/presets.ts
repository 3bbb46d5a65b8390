import fs from 'node:fs';
import path from 'node:path';
import { isObject, type JsonObject, parseJson } from '../formats/support/json.js';
import { readFile } from '../formats/support/storage.js';
import { DEFAULT_LIMITS } from '../rig/limits.js';
import { quote, RigbakeError, UsageError } from '../support/errors.js';
import { packageFile } from '../support/package.js';
import type { Values } from './options.js';
import { looksLikePath, mergeOptions, parseOptions, pathFrom, suggest } from './parse.js';

const PRESET_KEYS = ['$schema', 'description', 'extends'];

/** A config or preset file. Whatever is wrong with it is a wrong call. */
export function readSettingsFile(file: string): JsonObject {
  try {
    const content = parseJson(readFile(file, DEFAULT_LIMITS), file);
    if (isObject(content)) return content;
  } catch (error) {
    if (!(error instanceof RigbakeError)) throw error;
    throw new UsageError(error.reason, error.remedy.replace(', or export it again', ''), file);
  }
  throw new UsageError('it does not hold a JSON object', 'Put its keys between { and }.', file);
}

function builtInNames(): string[] {
  return fs
    .readdirSync(packageFile('presets'))
    .map((file) => path.parse(file).name)
    .sort();
}

export function listPresets(): { name: string; description: string; file: string }[] {
  return builtInNames().map((name) => {
    const file = packageFile('presets', `${name}.json`);
    return { name, description: String(readSettingsFile(file).description), file };
  });
}

function fileOf(preset: string): string {
  if (looksLikePath(preset)) return preset;
  if (builtInNames().includes(preset)) return packageFile('presets', `${preset}.json`);
  if (fs.existsSync(preset)) return preset;
  throw new UsageError(
    `there is no preset ${quote(preset)}`,
    `${suggest(preset, builtInNames())} \`rigbake presets\` lists them.`,
  );
}

/** The options of a preset, over those of the ones that it extends. `seen` collects the files. */
export function loadPreset(preset: string, seen: string[] = []): Partial<Values> {
  const file = fileOf(preset);
  if (seen.includes(path.resolve(file)))
    throw new UsageError('presets extend each other in a cycle', 'Remove one "extends".', file);
  seen.push(path.resolve(file));
  const content = readSettingsFile(file);
  const { preset: alias, ...own } = parseOptions(content, undefined, { file }, PRESET_KEYS);
  if (alias !== undefined) throw new UsageError('a preset cannot hold "preset"', 'Write "extends".', file);
  if (content.extends === undefined || content.extends === null) return own;
  const base = String(content.extends);
  return mergeOptions(loadPreset(looksLikePath(base) ? pathFrom({ file }, base) : base, seen), own);
}
