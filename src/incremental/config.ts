import fs from 'node:fs';
import path from 'node:path';
import type { Job } from '../batch/jobs.js';
import { type OptionSource, optionError, parseOptions, resolveOptionPath, suggest } from '../options/parse.js';
import { resolveSettings } from '../options/settings.js';
import { readSettingsFile } from '../options/settings-file.js';
import { BAKE_COMMANDS } from '../options/table.js';
import { PATH, repeatable } from '../options/value-types.js';
import { quote, UsageError } from '../support/errors.js';
import { statOf } from '../support/files.js';
import { isObject } from '../support/json.js';

export const CONFIG_NAME = 'rigbake.config.json';
const TOP_KEYS = ['$schema', 'jobs'];

export interface Config {
  file: string;
  jobs: Job[];
}

/** The config file's path. If `given` is a folder, it is the default config in that folder. */
export function configPath(given = CONFIG_NAME): string {
  return statOf(given)?.isDirectory() ? path.join(given, CONFIG_NAME) : given;
}

function readJob(entry: unknown, origin: OptionSource): Job {
  if (!isObject(entry)) throw optionError(origin, 'it is not an object', 'Write its keys between { and }.');
  const command = BAKE_COMMANDS.find((name) => name === entry.command);
  // A mistyped key is the likeliest cause of a missing one, so the keys come first.
  const values = parseOptions(entry, command, origin, ['command', 'inputs']);
  if (!command)
    throw optionError(
      origin,
      `"command" cannot be ${JSON.stringify(entry.command ?? null)}`,
      suggest(String(entry.command ?? ''), [...BAKE_COMMANDS]),
    );
  const inputs = repeatable(PATH).parse(entry.inputs) as string[] | undefined;
  if (!inputs) throw optionError(origin, 'it has no "inputs"', 'List rig files, folders or globs.');
  const { out, ...settings } = resolveSettings(command, values);
  if (out === undefined) throw optionError(origin, 'it has no "out"', 'Name the output folder.');
  return { command, inputs: inputs.map((input) => resolveOptionPath(origin, input)), settings: { ...settings, out } };
}

export function readConfig(given?: string): Config {
  const file = configPath(given);
  if (!fs.existsSync(file))
    throw new UsageError('there is no such config', 'Write a first one with `rigbake init`.', file);
  const content = readSettingsFile(file);
  const unknownKey = Object.keys(content).find((key) => !TOP_KEYS.includes(key));
  if (unknownKey !== undefined)
    throw new UsageError(`there is no key ${quote(unknownKey)} at the top level`, suggest(unknownKey, TOP_KEYS), file);
  if (!Array.isArray(content.jobs)) throw new UsageError('it has no list of "jobs"', 'Write { "jobs": [ … ] }.', file);
  const jobs = content.jobs.map((entry, index) => readJob(entry, { file, place: `job ${index + 1}` }));
  return { file, jobs };
}
