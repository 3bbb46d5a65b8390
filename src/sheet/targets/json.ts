import type { Target } from './target.js';
import { hashFiles } from './texture-packer.js';

export const json: Target = {
  engine: 'TexturePacker-style JSON',
  rotation: 'clockwise',
  sharesFrameCache: true,
  takesKtx2: true,
  write: (sheet) => hashFiles(sheet, (file) => file),
};
