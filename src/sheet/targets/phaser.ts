import { framesByPage } from '../sheet.js';
import { clipKey, type Extras, extrasOf } from './extras.js';
import type { Target } from './target.js';
import { asUrl, jsonFile } from './text.js';
import { type PackedFrame, type PackedMeta, packedFrame, packedMeta } from './texture-packer.js';

interface MultiAtlas {
  textures: (PackedMeta & { frames: (PackedFrame & { filename: string })[] })[];
  meta: { app: string; rigbake: Extras };
}

interface Animations {
  /** A frame's `key` is the texture key that the game gives the loader: the sheet's name. */
  anims: { key: string; type: 'frame'; frameRate: number; repeat: number; frames: { key: string; frame: string }[] }[];
}

export const phaser: Target = {
  engine: 'Phaser',
  straightAlphaOnly: true,
  scaleSetup: "the sprite's scale",
  write(sheet) {
    const atlas: MultiAtlas = {
      textures: framesByPage(sheet).map((frames, page) => ({
        ...packedMeta(sheet, sheet.pages[page]),
        image: asUrl(sheet.pages[page].image),
        frames: frames.map((frame) => ({ filename: frame.name, ...packedFrame(sheet, frame) })),
      })),
      meta: { app: 'rigbake', rigbake: extrasOf(sheet) },
    };
    const animations: Animations = {
      anims: sheet.clips.map((clip) => ({
        key: clipKey(sheet, clip),
        type: 'frame',
        frameRate: clip.fps,
        repeat: clip.loops ? -1 : 0,
        frames: clip.frames.map(({ name }) => ({ key: sheet.name, frame: name })),
      })),
    };
    return [jsonFile(`${sheet.name}.anims.json`, animations, 4), jsonFile(`${sheet.name}.json`, atlas, 4)];
  },
};
