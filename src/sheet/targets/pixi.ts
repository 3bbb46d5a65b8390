import type { Target } from './target.js';
import { asUrl } from './text.js';
import { jsonHashWriters } from './texture-packer.js';

export const pixi: Target = {
  engine: 'PixiJS',
  rotation: 'clockwise',
  sharesFrameCache: true,
  prefersWholeClips: true,
  takesKtx2: true,
  premultipliedSetup: "load it with data: { textureOptions: { alphaMode: 'premultiplied-alpha' } }",
  ...jsonHashWriters(asUrl),
};
