import { UsageError } from '../support/errors.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { type CommandName, DEFAULTS, type OptionValues, type Settings } from './options.js';
import { mergeOptions } from './parse.js';
import { loadPreset } from './presets.js';
import { optionsOf } from './table.js';

/** The settings that follow from the command or from other options. */
function impliedSettings(
  command: CommandName,
  { size, scale, fit, cell, at }: Partial<OptionValues>,
): Partial<Settings> {
  return {
    ...(size && !scale && !fit && { fit: size }),
    ...(cell === 'clip' && command === 'sheet' && { perClip: true }),
    // A sheet's metadata gives the pivot in whole pixels.
    ...(command === 'sheet' && { wholeOrigin: true }),
    ...(command === 'pose' && { keepsDefaultSkin: true }),
    // Frames are numbered in order of time, whatever order the times were given in.
    ...(at && command === 'frames' && { at: at.toSorted((first, second) => first - second) }),
  };
}

function refuseConflicts({ scale, resolution, fit, size, margin = 0 }: Settings): void {
  if (resolution && scale.length > 1)
    throw new UsageError('--resolution multiplies one scale, but several are given', 'Give one --scale.');
  if (2 * margin >= Math.min(...(fit ?? []), ...(size ?? [])))
    throw new UsageError(`a margin of ${margin} leaves no room for the art`, 'Give a smaller --margin.');
}

/** Merges the defaults, the preset and the given options. A preset's options for other commands are dropped. */
export function resolveSettings(command: CommandName, { preset, ...own }: Partial<OptionValues>): Settings {
  const { limit, ...merged } = mergeOptions(preset === undefined ? {} : loadPreset(preset), own);
  const applies = new Set<string>(optionsOf(command).map(([key]) => key));
  const values = Object.fromEntries(Object.entries(merged).filter(([key]) => applies.has(key)));
  const settings = {
    ...DEFAULTS,
    ...values,
    ...impliedSettings(command, values),
    limits: { ...DEFAULT_LIMITS, ...limit },
  };
  refuseConflicts(settings);
  return settings;
}
