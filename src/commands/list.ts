import type { BakeCommand } from '../options/options.js';
import type { Baker, BakeSettings } from './command.js';

/** Each checks the settings, and finds what else it needs, before anything is drawn. */
export const BAKERS: Record<BakeCommand, (settings: BakeSettings) => Promise<Baker>> = {
  sheet: async (settings) => (await import('./sheet.js')).sheetBaker(settings),
  video: async (settings) => (await import('./video.js')).videoBaker(settings),
  frames: async (settings) => (await import('./frames.js')).framesBaker(settings),
  'bake-ik': async () => (await import('./bake-ik.js')).ikBaker,
};
