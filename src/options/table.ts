import { TARGETS } from '../sheet/targets/list.js';
import { VIDEO_FORMATS } from '../video/formats.js';
import { choice, type Kind, LIMIT_TABLE, number, numbers, PATH, repeatable, SWITCH, TEXT } from './kinds.js';
import type { BakeCommand, CommandName, Values } from './options.js';

export interface OptionSpec {
  commands: readonly CommandName[];
  kind: Kind;
  /** How the help writes the flag's value. */
  value: string;
  help: string;
}

export const BAKE_COMMANDS: readonly BakeCommand[] = ['sheet', 'video', 'frames', 'bake-ik'];
const ALL = [...BAKE_COMMANDS, 'inspect', 'pose'] as const;
const DRAW = ['sheet', 'video', 'frames'] as const;
const PLAY = [...DRAW, 'pose'] as const;
const SHEET = ['sheet'] as const;
const VIDEO = ['video'] as const;

const whole = (least: number, most?: number): Kind => number({ least, most, whole: true });

function option(commands: readonly CommandName[], kind: Kind, value: string, help: string): OptionSpec {
  return { commands, kind, value, help };
}

function toggle(commands: readonly CommandName[], help: string): OptionSpec {
  return option(commands, SWITCH, '', help);
}

function oneOf(commands: readonly CommandName[], names: string[], help: string): OptionSpec {
  return option(commands, choice(names), names.join('|'), help);
}

/** The one definition of each option. Flags, presets, config files, the library and the JSON Schema all come from it. */
export const OPTIONS: Record<keyof Values, OptionSpec> = {
  out: option(BAKE_COMMANDS, PATH, 'path', 'the output folder; for one video or one baked rig, also a file'),
  preset: option(DRAW, TEXT, 'name|file', 'a set of options, which flags override; `rigbake presets` lists them'),
  armature: option(
    PLAY,
    TEXT,
    'name',
    "where a file holds several; '*' for all (default: the one named like the file, else the first that no other nests)",
  ),
  clip: option(PLAY, repeatable(TEXT), 'name', 'a clip, or a glob; repeatable (default: all)'),
  skin: option(PLAY, repeatable(TEXT), 'name', 'repeatable; the first has priority (default: what the editor shows)'),
  atlas: option(ALL, repeatable(PATH), 'file', 'a DragonBones atlas that is not named like its skeleton; repeatable'),
  art: option(ALL, PATH, 'file', 'a bonanimous SVG that is not named like its bones'),
  imageRoot: option(
    ALL,
    PATH,
    'dir',
    "a further folder from which rigs may read images (default: only each rig's own)",
  ),
  limit: option(ALL, LIMIT_TABLE, 'name=n', 'changes one of the limits on input; repeatable'),

  fps: option(
    PLAY,
    number({ least: 0.01, most: 1000 }),
    'n',
    "resamples; the clip keeps its speed (default: the clip's own, else 30)",
  ),
  at: option(['frames', 'pose'], numbers({ least: 0 }, 'seconds from 0, such as 0,0.5'), 's,s,...', 'these times only'),
  lastFrame: oneOf(PLAY, ['auto', 'keep', 'drop'], 'auto makes loops seamless and endings whole'),
  physics: toggle(PLAY, 'leaves out the physics of SkelForm rigs'),
  warmup: option(
    PLAY,
    whole(0),
    'cycles',
    'unrecorded cycles of physics (default: 2 for a whole looping clip, else 0)',
  ),

  scale: option(
    DRAW,
    numbers({ above: 0 }, 'numbers above 0, such as 0.5 or 1,0.5', (scales) => new Set(scales).size === scales.length),
    'n,n,...',
    'pixels to a rig unit; several give an output each',
  ),
  fit: option(
    DRAW,
    numbers({ least: 1, whole: true }, 'a size such as 256x256', ({ length }) => length <= 2),
    'WxH',
    'the largest scale at which a frame fits this size',
  ),
  viewport: option(
    DRAW,
    numbers({}, 'x,y,width,height with a size above 0', (box) => box.length === 4 && box[2] > 0 && box[3] > 0),
    'x,y,w,h',
    'the rectangle of rig space to draw (default: all that is drawn)',
  ),
  background: option(
    DRAW,
    TEXT,
    'colour',
    'any CSS colour (default: transparent; white where the format has no alpha)',
  ),
  flipX: toggle(DRAW, "mirrors about the rig's origin"),
  filter: oneOf(DRAW, ['linear', 'nearest'], 'nearest keeps pixel art crisp'),
  supersample: option(DRAW, whole(1, 8), 'n', 'draws n times as large and averages, for smoother mesh edges'),
  showBones: toggle(DRAW, 'draws the skeleton and IK targets over the art'),

  name: option(DRAW, TEXT, 'template', 'how file names begin, from {rig}, {armature}, {skin}, {clip} and {scale}'),
  perSkin: toggle(DRAW, 'an output for each skin, or for each --skin'),
  compression: oneOf(
    ['sheet', 'frames'],
    ['fast', 'default', 'small'],
    'trades time for smaller files; the pixels stay the same',
  ),
  quality: option(
    ['sheet', 'video'],
    whole(1, 100),
    '1-100',
    'for video, palette and WebP pages (default: high; WebP is lossless)',
  ),

  target: option(
    SHEET,
    choice(Object.keys(TARGETS)),
    'name',
    'the metadata to write; each preset of that name sets it',
  ),
  maxSize: option(SHEET, whole(1, 16384), 'n', "a page's longest side (default: 2048, or as much as one frame needs)"),
  maxPages: option(SHEET, whole(1), 'n', 'lowers the scale as far as needed to fit this many pages'),
  padding: option(SHEET, whole(0, 256), 'px', 'empty pixels between frames'),
  extrude: option(SHEET, whole(0, 256), 'px', "repeats each frame's edge pixels around it"),
  rotate: toggle(SHEET, 'turns frames where that packs better'),
  powerOfTwo: toggle(SHEET, "makes each page's sides powers of two"),
  square: toggle(SHEET, 'makes pages square'),
  bleed: toggle(
    SHEET,
    'spreads colour under transparent pixels, against dark fringes in engines that filter straight alpha',
  ),
  premultiply: toggle(SHEET, 'stores colour multiplied by alpha'),
  columns: option(SHEET, whole(1), 'n', 'lays untrimmed frames out in a grid this wide'),
  perClip: toggle(SHEET, 'a sheet for each clip'),
  imageFormat: oneOf(SHEET, ['png', 'palette', 'webp'], 'palette is a PNG of 256 colours'),
  socket: option(SHEET, repeatable(TEXT), 'bone', "writes this bone's position and angle for each frame; repeatable"),
  preview: toggle(SHEET, 'writes an HTML page that plays the sheet'),

  format: oneOf(VIDEO, Object.keys(VIDEO_FORMATS), "(default: by the output file's extension, else mp4)"),
  loops: option(VIDEO, whole(1), 'n', 'how many cycles of each clip to record'),
  ffmpeg: option(VIDEO, TEXT, 'file', 'the ffmpeg to run (default: FFMPEG_PATH, then PATH, then the bundled one)'),

  tolerance: option(['bake-ik'], number({ above: 0 }), 'px', 'how far any drawn vertex may stray, on any whole frame'),
};

export function optionsOf(command: CommandName | undefined): [keyof Values, OptionSpec][] {
  const entries = Object.entries(OPTIONS) as [keyof Values, OptionSpec][];
  return entries.filter(([, { commands }]) => command === undefined || commands.includes(command));
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
