import fs from 'node:fs';
import path from 'node:path';
import { quote, UsageError } from '../support/errors.js';
import { packageFile } from '../support/package.js';
import type { OptionValues } from './options.js';
import { looksLikePath, mergeOptions, parseOptions, resolveOptionPath, suggest } from './parse.js';
import { readSettingsFile } from './settings-file.js';

const PRESET_KEYS = ['$schema', 'description', 'extends'];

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

/**
 * Loads a preset's options, merged over those of the presets that it extends. `seen` holds the files loaded so far, to
 * detect cycles.
 */
export function loadPreset(preset: string, seen: string[] = []): Partial<OptionValues> {
  const file = fileOf(preset);
  if (seen.includes(path.resolve(file)))
    throw new UsageError('presets extend each other in a cycle', 'Remove one "extends".', file);
  seen.push(path.resolve(file));
  const content = readSettingsFile(file);
  const { preset: alias, ...own } = parseOptions(content, undefined, { file }, PRESET_KEYS);
  if (alias !== undefined) throw new UsageError('a preset cannot hold "preset"', 'Write "extends".', file);
  if (content.extends === undefined || content.extends === null) return own;
  const base = String(content.extends);
  return mergeOptions(loadPreset(looksLikePath(base) ? resolveOptionPath({ file }, base) : base, seen), own);
}
