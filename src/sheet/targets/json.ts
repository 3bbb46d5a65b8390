import type { Target } from './target.js';
import { jsonHashFiles } from './texture-packer.js';

export const json: Target = {
  engine: 'TexturePacker-style JSON',
  rotation: 'clockwise',
  sharesFrameCache: true,
  takesKtx2: true,
  write: (sheet) => jsonHashFiles(sheet, (file) => file),
};
