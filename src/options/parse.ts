import path from 'node:path';
import { quote, UsageError } from '../support/errors.js';
import { require } from '../support/package.js';
import type { CommandName, OptionValues } from './options.js';
import { flagOf, OPTIONS, optionsOf } from './table.js';

/** Where options come from, for messages and for relative paths. */
export interface OptionSource {
  /** A config or preset file. Absent for CLI flags and library arguments. */
  file?: string;
  /** The location within the file, such as "job 2". */
  place?: string;
}

/** A "Did you mean" hint with the closest of the `known` names, or a list of them all if none is close. */
export function suggest(given: string, known: string[]): string {
  const { closest, distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const normalise = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const names = known.map(normalise);
  const nearest = closest(normalise(given), names);
  const likely =
    distance(normalise(given), nearest) <= Math.max(2, given.length / 3)
      ? nearest
      : names.find((name) => normalise(given).startsWith(name));
  return likely === undefined
    ? `Use one of ${known.join(', ')}.`
    : `Did you mean ${quote(known[names.indexOf(likely)])}?`;
}

export function optionError({ file, place }: OptionSource, reason: string, remedy: string): UsageError {
  return new UsageError(place === undefined ? reason : `${place}: ${reason}`, remedy, file);
}

/** Resolves a path relative to its config or preset file. Backslashes are accepted, for files written on Windows. */
export function resolveOptionPath({ file }: OptionSource, given: string): string {
  return file === undefined || path.isAbsolute(given)
    ? given
    : path.join(path.dirname(file), given.replaceAll('\\', '/'));
}

/** Whether a preset or a program is given by a path rather than by its name. */
export function looksLikePath(text: string): boolean {
  return /[/\\]|\.json$/i.test(text);
}

function parseValue(key: keyof OptionValues, given: unknown, source: OptionSource): unknown {
  const { valueType } = OPTIONS[key];
  const value = valueType.parse(given);
  if (value === undefined) {
    const name = source.file === undefined ? flagOf(key) : quote(key);
    throw optionError(source, `${name} cannot be ${JSON.stringify(given)}`, `It must be ${valueType.expected}.`);
  }
  const isPath = valueType.isPath || ((key === 'preset' || key === 'ffmpeg') && looksLikePath(String(value)));
  if (!isPath) return value;
  return Array.isArray(value)
    ? value.map((item) => resolveOptionPath(source, item))
    : resolveOptionPath(source, String(value));
}

/**
 * Validates the options of `command`, or of any command if it is undefined. Keys in `otherKeys` belong to the caller
 * and are skipped.
 */
export function parseOptions(
  given: object,
  command: CommandName | undefined,
  source: OptionSource,
  otherKeys: string[] = [],
): Partial<OptionValues> {
  const known = optionsOf(command).map(([key]) => key);
  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || value === null || otherKeys.includes(name)) continue;
    const key = known.find((candidate) => candidate === (name === 'noPhysics' ? 'physics' : name));
    if (key === undefined) {
      const owners = Object.hasOwn(OPTIONS, name) ? OPTIONS[name as keyof OptionValues].commands : undefined;
      if (owners)
        throw optionError(
          source,
          `${quote(name)} is not an option of ${command}`,
          `It belongs to ${owners.join(', ')}.`,
        );
      throw optionError(source, `there is no option ${quote(name)}`, suggest(name, [...known, ...otherKeys]));
    }
    values[key] = name === 'noPhysics' ? !parseValue(key, value, source) : parseValue(key, value, source);
  }
  if (values.scale && values.fit)
    throw optionError(source, 'both a scale and a size to fit are given', 'Give --scale or --fit.');
  if (values.colors && values.palette)
    throw optionError(source, 'both a number of colours and a palette are given', 'Give --colors or --palette.');
  return values;
}

/** Merges two sets of options. An option in `overrides` also removes the options of `base` that conflict with it. */
export function mergeOptions(base: Partial<OptionValues>, overrides: Partial<OptionValues>): Partial<OptionValues> {
  const merged = { ...base, ...overrides, limit: { ...base.limit, ...overrides.limit } };
  if ((overrides.scale || overrides.size) && !overrides.fit) delete merged.fit;
  if ((overrides.fit || overrides.size) && !overrides.scale) delete merged.scale;
  if (overrides.colors) delete merged.palette;
  if (overrides.palette) delete merged.colors;
  if (overrides.premultiply && !overrides.bleed) delete merged.bleed;
  return merged;
}
