import { extrasFile } from './extras.js';
import type { Target } from './target.js';

export const grid: Target = {
  engine: 'A plain grid',
  grid: true,
  write: (sheet) => [extrasFile(sheet)],
};
