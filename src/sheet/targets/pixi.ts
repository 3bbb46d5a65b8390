import type { Target } from './target.js';
import { asUrl } from './text.js';
import { hashFiles } from './texture-packer.js';

export const pixi: Target = {
  engine: 'PixiJS',
  rotation: 'clockwise',
  prefersWholeClips: true,
  write: (sheet) => hashFiles(sheet, asUrl),
};
