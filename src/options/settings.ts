import { UsageError } from '../support/errors.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { type CommandName, DEFAULTS, type Settings, type Values } from './options.js';
import { mergeOptions } from './parse.js';
import { loadPreset } from './presets.js';
import { optionsOf } from './table.js';

/** What a command, and some of its options, mean for others. */
function implied(command: CommandName, { size, scale, fit, cell, at }: Partial<Values>): Partial<Settings> {
  return {
    ...(size && !scale && !fit && { fit: size }),
    ...(cell === 'clip' && command === 'sheet' && { perClip: true }),
    // A sheet's metadata promises a whole pivot.
    ...(command === 'sheet' && { wholeOrigin: true }),
    ...(command === 'pose' && { keepsDefaultSkin: true }),
    // Names sort in order of time, whatever order the times were given in.
    ...(at && command === 'frames' && { at: at.toSorted((first, second) => first - second) }),
  };
}

function refuseConflicts({ scale, resolution, fit, size, margin = 0 }: Settings): void {
  if (resolution && scale.length > 1)
    throw new UsageError('--resolution multiplies one scale, but several are given', 'Give one --scale.');
  if (2 * margin >= Math.min(...(fit ?? []), ...(size ?? [])))
    throw new UsageError(`a margin of ${margin} leaves no room for the art`, 'Give a smaller --margin.');
}

/** A preset may hold options of other commands, which are left out. */
export function resolveSettings(command: CommandName, { preset, ...own }: Partial<Values>): Settings {
  const { limit, ...merged } = mergeOptions(preset === undefined ? {} : loadPreset(preset), own);
  const applies = new Set<string>(optionsOf(command).map(([key]) => key));
  const values = Object.fromEntries(Object.entries(merged).filter(([key]) => applies.has(key)));
  const settings = { ...DEFAULTS, ...values, ...implied(command, values), limits: { ...DEFAULT_LIMITS, ...limit } };
  refuseConflicts(settings);
  return settings;
}
