// The values of the options that choose a writer. They are declared here because options/ may not import the writers.

export const TARGET_NAMES = [
  'json',
  'pixi',
  'phaser',
  'aseprite',
  'godot',
  'godot3',
  'libgdx',
  'starling',
  'cocos',
  'unity',
  'egret',
  'gamemaker',
  'css',
  'grid',
] as const;
export type TargetName = (typeof TARGET_NAMES)[number];

/** Each name is also the extension of that format's files. */
export const VIDEO_FORMAT_NAMES = ['mp4', 'webm', 'mov', 'gif', 'apng', 'webp'] as const;
export type VideoFormatName = (typeof VIDEO_FORMAT_NAMES)[number];

export type Compression = 'fast' | 'default' | 'small';
