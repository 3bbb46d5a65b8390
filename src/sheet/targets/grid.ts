import { extrasFile } from './extras.js';
import type { Target } from './target.js';

export const grid: Target = {
  engine: 'a plain grid',
  grid: true,
  takesKtx2: true,
  unnamedFrames: true,
  scaleSetup: "the sprite's scale",
  write: (sheet) => [extrasFile(sheet)],
};
