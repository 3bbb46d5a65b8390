import path from 'node:path';
import { quote, UsageError } from '../support/errors.js';
import { require } from '../support/package.js';
import type { CommandName, Values } from './options.js';
import { flagOf, OPTIONS, optionsOf } from './table.js';

/** Where options come from, for messages and for relative paths. */
export interface Origin {
  /** A config or preset file. Without one, they are flags or arguments. */
  file?: string;
  /** Such as "job 2". */
  place?: string;
}

/** Names the nearest of `known`, or lists them all if none is near. */
export function suggest(given: string, known: string[]): string {
  const { closest, distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const names = known.map(plain);
  const nearest = closest(plain(given), names);
  const likely =
    distance(plain(given), nearest) <= Math.max(2, given.length / 3)
      ? nearest
      : names.find((name) => plain(given).startsWith(name));
  return likely === undefined
    ? `Use one of ${known.join(', ')}.`
    : `Did you mean ${quote(known[names.indexOf(likely)])}?`;
}

export function wrongOption({ file, place }: Origin, reason: string, remedy: string): UsageError {
  return new UsageError(place === undefined ? reason : `${place}: ${reason}`, remedy, file);
}

/** A path as a config or preset file has it, which may have been written on Windows. */
export function pathFrom({ file }: Origin, given: string): string {
  return file === undefined || path.isAbsolute(given)
    ? given
    : path.join(path.dirname(file), given.replaceAll('\\', '/'));
}

/** Whether a preset or a program is given by a path rather than by its name. */
export function looksLikePath(text: string): boolean {
  return /[/\\]|\.json$/i.test(text);
}

function parseValue(key: keyof Values, given: unknown, origin: Origin): unknown {
  const { kind } = OPTIONS[key];
  const value = kind.parse(given);
  if (value === undefined) {
    const name = origin.file === undefined ? flagOf(key) : quote(key);
    throw wrongOption(origin, `${name} cannot be ${JSON.stringify(given)}`, `It must be ${kind.expected}.`);
  }
  const isPath = kind.isPath || ((key === 'preset' || key === 'ffmpeg') && looksLikePath(String(value)));
  if (!isPath) return value;
  return Array.isArray(value) ? value.map((item) => pathFrom(origin, item)) : pathFrom(origin, String(value));
}

/** Checks options for a command or, without one, for any. `otherKeys` are the caller's own, and are passed over. */
export function parseOptions(
  given: object,
  command: CommandName | undefined,
  origin: Origin,
  otherKeys: string[] = [],
): Partial<Values> {
  const known = optionsOf(command).map(([key]) => key);
  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || value === null || otherKeys.includes(name)) continue;
    const key = known.find((candidate) => candidate === (name === 'noPhysics' ? 'physics' : name));
    if (key === undefined) {
      const owners = Object.hasOwn(OPTIONS, name) ? OPTIONS[name as keyof Values].commands : undefined;
      if (owners)
        throw wrongOption(
          origin,
          `${quote(name)} is not an option of ${command}`,
          `It belongs to ${owners.join(', ')}.`,
        );
      throw wrongOption(origin, `there is no option ${quote(name)}`, suggest(name, [...known, ...otherKeys]));
    }
    values[key] = name === 'noPhysics' ? !parseValue(key, value, origin) : parseValue(key, value, origin);
  }
  if (values.scale && values.fit)
    throw wrongOption(origin, 'both a scale and a size to fit are given', 'Give --scale or --fit.');
  if (values.colors && values.palette)
    throw wrongOption(origin, 'both a number of colours and a palette are given', 'Give --colors or --palette.');
  return values;
}

/** `over` wins, also where two options rule each other out. */
export function mergeOptions(under: Partial<Values>, over: Partial<Values>): Partial<Values> {
  const merged = { ...under, ...over, limit: { ...under.limit, ...over.limit } };
  if ((over.scale || over.size) && !over.fit) delete merged.fit;
  if ((over.fit || over.size) && !over.scale) delete merged.scale;
  if (over.colors) delete merged.palette;
  if (over.palette) delete merged.colors;
  if (over.premultiply && !over.bleed) delete merged.bleed;
  return merged;
}
