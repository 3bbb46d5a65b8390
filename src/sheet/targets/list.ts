import type { TargetName } from '../../options/choices.js';
import type { Target } from './target.js';

/** A writer is loaded only when it is used. */
export const TARGETS: Record<TargetName, () => Promise<Target>> = {
  json: async () => (await import('./json.js')).json,
  pixi: async () => (await import('./pixi.js')).pixi,
  phaser: async () => (await import('./phaser.js')).phaser,
  aseprite: async () => (await import('./aseprite.js')).aseprite,
  godot: async () => (await import('./godot.js')).godot,
  godot3: async () => (await import('./godot.js')).godot3,
  libgdx: async () => (await import('./libgdx.js')).libgdx,
  starling: async () => (await import('./starling.js')).starling,
  cocos: async () => (await import('./cocos.js')).cocos,
  unity: async () => (await import('./unity.js')).unity,
  egret: async () => (await import('./egret.js')).egret,
  gamemaker: async () => (await import('./gamemaker.js')).gamemaker,
  css: async () => (await import('./css.js')).css,
  grid: async () => (await import('./grid.js')).grid,
};
