import { ignoredOptionWarnings } from '../options/ignored.js';
import type { BakeCommand } from '../options/options.js';
import { folderNameWarning } from '../output/out-path.js';
import type { Baker, BakeSettings } from './command.js';

/** Validates the settings and locates what the command needs, such as ffmpeg, before anything is drawn. */
type BakerFactory = (settings: BakeSettings, signal?: AbortSignal) => Promise<Baker>;

/** Adds the warnings that depend on the settings alone. */
function withWarnings(command: BakeCommand, make: BakerFactory): BakerFactory {
  return async (settings, signal) => {
    const folderWarning = folderNameWarning(command, settings);
    const warnings = ignoredOptionWarnings(settings);
    const baker = await make(settings, signal);
    const bake: Baker['bake'] = (context) => {
      if (folderWarning !== undefined && context.task.fileName === undefined) context.warn(folderWarning);
      for (const warning of warnings) context.warn(warning);
      return baker.bake(context);
    };
    return { ...baker, bake };
  };
}

export const BAKERS: Record<BakeCommand, BakerFactory> = {
  sheet: withWarnings('sheet', async (settings) => (await import('./sheet.js')).sheetBaker(settings)),
  video: withWarnings('video', async (settings, signal) => (await import('./video.js')).videoBaker(settings, signal)),
  frames: withWarnings('frames', async (settings) => (await import('./frames.js')).framesBaker(settings)),
  'bake-ik': withWarnings('bake-ik', async () => (await import('./bake-ik.js')).ikBaker),
};
