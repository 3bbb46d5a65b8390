import { DEFAULT_LIMITS } from '../rig/limits.js';
import { type CommandName, DEFAULTS, type Settings, type Values } from './options.js';
import { mergeOptions } from './parse.js';
import { loadPreset } from './presets.js';
import { optionsOf } from './table.js';

/** A preset may hold options of other commands, which are left out. `presetFiles` collects the files that were read. */
export function resolveSettings(
  command: CommandName,
  { preset, ...own }: Partial<Values>,
  presetFiles?: string[],
): Settings {
  const { limit, ...merged } = mergeOptions(preset === undefined ? {} : loadPreset(preset, presetFiles), own);
  const applies = new Set<string>(optionsOf(command).map(([key]) => key));
  const values = Object.fromEntries(Object.entries(merged).filter(([key]) => applies.has(key)));
  return { ...DEFAULTS, ...values, limits: { ...DEFAULT_LIMITS, ...limit } };
}
