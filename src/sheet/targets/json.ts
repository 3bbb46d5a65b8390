import type { Target } from './target.js';
import { hashWriters } from './texture-packer.js';

export const json: Target = {
  engine: 'TexturePacker-style JSON',
  rotation: 'clockwise',
  sharesFrameCache: true,
  takesKtx2: true,
  ...hashWriters((file) => file),
};
