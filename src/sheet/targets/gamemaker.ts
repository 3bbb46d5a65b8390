import { extrasFile } from './extras.js';
import type { Target } from './target.js';

export const gamemaker: Target = {
  engine: 'GameMaker',
  grid: true,
  strips: true,
  pngOnly: true,
  unnamedFrames: true,
  premultipliedSetup: 'draw it with gpu_set_blendmode_ext(bm_one, bm_inv_src_alpha)',
  scaleSetup: 'image_xscale and image_yscale',
  write: (sheet) => [extrasFile(sheet)],
};
