import type { Limits } from '../support/limits.js';
import type { Compression, TargetName, VideoFormatName } from './choices.js';

export type BakeCommand = 'sheet' | 'video' | 'frames' | 'bake-ik';
export type CommandName = BakeCommand | 'inspect' | 'pose';

/** Every option, validated and normalised. docs/cli.md describes them as flags. */
export interface OptionValues {
  out: string;
  overwrite: boolean;
  preset: string;
  armature: string;
  clip: string[];
  skin: string[];
  overlay: string[];
  hide: string[];
  only: string[];
  atlas: string[];
  art: string;
  imageRoot: string;
  limit: Partial<Limits>;

  fps: number;
  speed: number;
  once: string[];
  /** Seconds. */
  at: number[];
  lastFrame: 'auto' | 'keep' | 'drop';
  physics: boolean;
  warmup: number;

  scale: number[];
  /** Width and height, in pixels. */
  fit: number[];
  size: number[];
  /** Pixels. */
  margin: number;
  resolution: number[];
  cell: 'rig' | 'clip';
  /** x, y, width and height, in rig space. */
  viewport: number[];
  background: string;
  flipX: boolean;
  filter: 'linear' | 'nearest';
  supersample: number;
  colors: number;
  palette: string;
  alphaCutoff: number;
  showBones: boolean;

  name: string;
  frameName: string;
  perSkin: boolean;
  compression: Compression;
  quality: number;

  target: TargetName;
  maxSize: number;
  maxPages: number;
  padding: number;
  extrude: number;
  rotate: boolean;
  powerOfTwo: boolean;
  square: boolean;
  bleed: boolean;
  premultiply: boolean;
  columns: number | 'all';
  perClip: boolean;
  imageFormat: 'png' | 'palette' | 'webp' | 'ktx2';
  socket: string[];
  preview: boolean;

  format: VideoFormatName;
  loops: number;
  join: boolean;
  repeat: boolean;
  ffmpeg: string;

  /** Pixels. */
  tolerance: number;
  /** Constraints that stay unbaked: names, globs, or the kinds `'ik'`, `'transform'` and `'path'`. */
  keep: string[];
  prune: boolean;
  /** Bones that `prune` must not remove: names or globs. */
  keepBone: string[];
  binary: boolean;
}

/**
 * The options of a command: its flags in camel case. A list also takes one value, or the flag's text, such as
 * `'256x256'`.
 */
export type Options = {
  [Key in keyof OptionValues]?: OptionValues[Key] extends (infer Item)[]
    ? Item | readonly Item[] | string
    : OptionValues[Key];
} & { noPhysics?: boolean };

export const DEFAULTS = {
  lastFrame: 'auto',
  physics: true,
  scale: [1],
  filter: 'linear',
  compression: 'default',
  target: 'json',
  padding: 2,
  extrude: 0,
  imageFormat: 'png',
  loops: 1,
  tolerance: 0.25,
} satisfies Partial<OptionValues>;

/** What a command runs with. Explicit options override the preset, which overrides the defaults. */
export type Settings = Partial<OptionValues> &
  Pick<OptionValues, keyof typeof DEFAULTS> & {
    limits: Limits;
    /** Keeps the rig's origin on a whole pixel, even if that shifts the viewport by a fraction of a pixel. */
    wholeOrigin?: boolean;
    /** Uses the default skin even if it draws nothing, instead of falling back to another skin. */
    keepsDefaultSkin?: boolean;
  };
