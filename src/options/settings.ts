import { DEFAULT_LIMITS } from '../rig/limits.js';
import { UsageError } from '../support/errors.js';
import { type CommandName, DEFAULTS, type Settings, type Values } from './options.js';
import { mergeOptions } from './parse.js';
import { loadPreset } from './presets.js';
import { optionsOf } from './table.js';

/** What some options mean for others. */
function implied(command: CommandName, { size, scale, fit, cell }: Partial<Values>): Partial<Values> {
  return {
    ...(size && !scale && !fit && { fit: size }),
    ...(cell === 'clip' && command === 'sheet' && { perClip: true }),
  };
}

function refuseConflicts({ scale, resolution, fit, size, margin = 0 }: Settings): void {
  if (resolution && scale.length > 1)
    throw new UsageError('--resolution multiplies one scale, but several are given', 'Give one --scale.');
  if (2 * margin >= Math.min(...(fit ?? []), ...(size ?? [])))
    throw new UsageError(`a margin of ${margin} leaves no room for the art`, 'Give a smaller --margin.');
}

/** A preset may hold options of other commands, which are left out. `presetFiles` collects the files that were read. */
export function resolveSettings(
  command: CommandName,
  { preset, ...own }: Partial<Values>,
  presetFiles?: string[],
): Settings {
  const { limit, ...merged } = mergeOptions(preset === undefined ? {} : loadPreset(preset, presetFiles), own);
  const applies = new Set<string>(optionsOf(command).map(([key]) => key));
  const values = Object.fromEntries(Object.entries(merged).filter(([key]) => applies.has(key)));
  const settings = { ...DEFAULTS, ...values, ...implied(command, values), limits: { ...DEFAULT_LIMITS, ...limit } };
  refuseConflicts(settings);
  return settings;
}
