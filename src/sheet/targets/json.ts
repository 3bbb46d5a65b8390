import type { Target } from './target.js';
import { jsonHashWriters } from './texture-packer.js';

export const json: Target = {
  engine: 'TexturePacker-style JSON',
  rotation: 'clockwise',
  sharesFrameCache: true,
  takesKtx2: true,
  ...jsonHashWriters((file) => file),
};
