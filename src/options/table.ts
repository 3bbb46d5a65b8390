import { TARGET_NAMES, VIDEO_FORMAT_NAMES } from './choices.js';
import type { BakeCommand, CommandName, OptionValues } from './options.js';
import {
  choice,
  either,
  LIMIT_TABLE,
  number,
  numbers,
  PATH,
  repeatable,
  SWITCH,
  TEXT,
  type ValueType,
} from './value-types.js';

export interface OptionSpec {
  /** The section of the help that lists the option. */
  heading: string;
  commands: readonly CommandName[];
  valueType: ValueType;
  /** The placeholder for the flag's value in the help, such as `WxH`. */
  placeholder: string;
  help: string;
  /** Replaces `help` for commands in which the option has another meaning. */
  helpFor?: Partial<Record<CommandName, string>>;
}

type Row = Omit<OptionSpec, 'heading'>;

export const BAKE_COMMANDS: readonly BakeCommand[] = ['sheet', 'video', 'frames', 'bake-ik'];
const ALL_COMMANDS = [...BAKE_COMMANDS, 'inspect', 'pose'] as const;
const DRAWING = ['sheet', 'video', 'frames'] as const;
const POSING = [...DRAWING, 'pose'] as const;
const SHEET = ['sheet'] as const;
const VIDEO = ['video'] as const;
const BAKE_IK = ['bake-ik'] as const;

const integer = (min: number, max?: number): ValueType => number({ min, max, integer: true });
const NAMES = repeatable(TEXT);
const SIZE = numbers({ min: 1, integer: true }, 'a size such as 256x256', ({ length }) => length <= 2);

function factors(examples: string): ValueType {
  return numbers(
    { exclusiveMin: 0 },
    `numbers above 0, such as ${examples}`,
    (list) => new Set(list).size === list.length,
  );
}

function option(
  commands: readonly CommandName[],
  valueType: ValueType,
  placeholder: string,
  help: string,
  helpFor?: Row['helpFor'],
): Row {
  return { commands, valueType, placeholder, help, helpFor };
}

function toggle(commands: readonly CommandName[], help: string): Row {
  return option(commands, SWITCH, '', help);
}

function oneOf(commands: readonly CommandName[], names: string[], help: string): Row {
  return option(commands, choice(names), names.join('|'), help);
}

function section<Key extends string>(heading: string, rows: Record<Key, Row>): Record<Key, OptionSpec> {
  const specs = Object.entries<Row>(rows).map(([key, row]) => [key, { ...row, heading }]);
  return Object.fromEntries(specs) as Record<Key, OptionSpec>;
}

/**
 * The one definition of each option. Flags, presets, config files, the library and the JSON Schema all come from it.
 */
export const OPTIONS: Record<keyof OptionValues, OptionSpec> = {
  ...section('Common', {
    out: option(BAKE_COMMANDS, PATH, 'path', 'the output folder', {
      video: 'the output folder, or the file for one video',
      'bake-ik': 'the output folder, or the file for one rig',
    }),
    preset: option(DRAWING, TEXT, 'name|file', 'a set of options, which flags override; `rigbake presets` lists them'),
    format: oneOf(VIDEO, [...VIDEO_FORMAT_NAMES], "(default: by the output file's extension, else mp4)"),
    clip: option(POSING, NAMES, 'name', "a clip or a glob, or '!name' to leave clips out; repeatable (default: all)", {
      pose: 'the one clip to pose; needed where the rig has several',
    }),
    skin: option(POSING, NAMES, 'name', 'repeatable; the first has priority (default: what the editor shows)'),
    scale: option(DRAWING, factors('0.5 or 1,0.5'), 'n,n,...', 'pixels to a rig unit; several give an output each'),
    fit: option(DRAWING, SIZE, 'WxH', 'the largest scale at which a frame fits this size'),
    fps: option(
      POSING,
      number({ min: 0.01, max: 1000 }),
      'n',
      "resamples; the clip keeps its speed (default: the clip's own, else 30)",
    ),
    at: option(['frames', 'pose'], numbers({ min: 0 }, 'seconds from 0, such as 0,0.5'), 's,s,...', 'these times only'),
    preview: toggle(SHEET, 'writes an HTML page that plays the sheet'),
  }),

  ...section('Baking IK', {
    tolerance: option(
      BAKE_IK,
      number({ exclusiveMin: 0 }),
      'px',
      'how far any drawn vertex may stray, on any whole frame',
    ),
    keep: option(
      BAKE_IK,
      NAMES,
      'constraint',
      'leaves a constraint unbaked: a name, a glob, or the kind ik, transform or path; repeatable',
    ),
    prune: toggle(BAKE_IK, 'removes the bones, path slots and clipping that nothing drawn needs'),
    keepBone: option(BAKE_IK, NAMES, 'bone', 'a bone or a glob that --prune must not remove; repeatable'),
    binary: toggle(BAKE_IK, 'writes a Spine skeleton as a binary of its own version'),
  }),

  ...section('What plays', {
    armature: option(POSING, TEXT, 'name', "where a file holds several; '*' for all (default: the main one)", {
      pose: 'where a file holds several (default: the main one)',
    }),
    overlay: option(POSING, NAMES, 'clip', 'plays this clip on top of each one, on its own looping clock; repeatable'),
    hide: option(POSING, NAMES, 'slot', "leaves out a slot or a glob, in the whole rig's cell; repeatable"),
    only: option(POSING, NAMES, 'slot', "draws only a slot or a glob, in the whole rig's cell; repeatable"),
    join: toggle(VIDEO, 'the chosen clips one after another in one file, in the order given'),
  }),

  ...section('Time', {
    speed: option(POSING, number({ min: 0.001, max: 1000 }), 'n', '0.5 plays at half speed, in twice the frames'),
    once: option(POSING, NAMES, 'clip', 'a clip or a glob that plays once, and so ends on its end pose; repeatable'),
    loops: option(VIDEO, integer(1), 'n', 'how many cycles of each clip to record'),
    repeat: toggle(VIDEO, 'makes a GIF, APNG or WebP repeat (default: if its clip loops)'),
    lastFrame: oneOf(POSING, ['auto', 'keep', 'drop'], 'auto makes loops seamless and endings whole'),
    physics: toggle(POSING, 'leaves out physics'),
    warmup: option(
      POSING,
      integer(0),
      'cycles',
      'unrecorded cycles of physics (default: 2 for a whole looping clip, else 0)',
    ),
  }),

  ...section('Size', {
    size: option(
      DRAWING,
      SIZE,
      'WxH',
      'frames of exactly this size, with the art centred, and fitted unless --scale is given',
    ),
    margin: option(DRAWING, integer(0), 'px', "keeps the art this far from a frame's edges"),
    resolution: option(
      DRAWING,
      factors('2 or 1,2'),
      'n,n,...',
      'multiplies the size; gives an output each, named @1x, @2x',
    ),
    viewport: option(
      DRAWING,
      numbers({}, 'x,y,width,height with a size above 0', (box) => box.length === 4 && box[2] > 0 && box[3] > 0),
      'x,y,w,h',
      'the rectangle of rig space to draw (default: all that is drawn)',
    ),
    cell: oneOf(DRAWING, ['rig', 'clip'], 'clip crops each clip to a cell, and an output, of its own (default: rig)'),
  }),

  ...section('Look', {
    background: option(
      DRAWING,
      TEXT,
      'colour',
      'any CSS colour (default: transparent; white where the format has no alpha)',
    ),
    flipX: toggle(DRAWING, "mirrors about the rig's origin"),
    filter: oneOf(DRAWING, ['linear', 'nearest'], 'nearest keeps pixel art crisp'),
    supersample: option(
      DRAWING,
      integer(1, 8),
      'n',
      'draws n times as large and averages (default: 1 to 4, by the size on screen)',
    ),
    colors: option(DRAWING, integer(2, 256), 'n', 'one palette of at most n colours for all frames, with no dithering'),
    palette: option(DRAWING, PATH, 'image', "uses only this image's colours"),
    alphaCutoff: option(
      DRAWING,
      number({ min: 0, max: 1 }),
      '0..1',
      'makes pixels of this alpha or more solid, and the others clear',
    ),
    showBones: toggle(DRAWING, 'draws the skeleton and IK targets over the art'),
  }),

  ...section('Names and variants', {
    name: option(
      DRAWING,
      TEXT,
      'template',
      'how file names begin, from {rig}, {folder}, {armature}, {skin}, {clip}, {scale} and {resolution}',
    ),
    frameName: option(
      ['sheet', 'frames'],
      TEXT,
      'template',
      "frames' names, from the same and {frame}; {frame:3} sets the digits",
    ),
    perSkin: toggle(DRAWING, 'an output for each skin, or for each --skin'),
    perClip: toggle(SHEET, 'a sheet for each clip'),
  }),

  ...section('Pages', {
    maxSize: option(
      SHEET,
      integer(1, 16384),
      'n',
      "a page's longest side (default: 2048, or as much as one frame needs)",
    ),
    maxPages: option(SHEET, integer(1), 'n', 'lowers the scale as far as needed to fit this many pages'),
    padding: option(SHEET, integer(0, 256), 'px', 'empty pixels between frames'),
    extrude: option(SHEET, integer(0, 256), 'px', "repeats each frame's edge pixels around it"),
    rotate: toggle(SHEET, 'turns frames where that packs better'),
    powerOfTwo: toggle(SHEET, "makes each page's sides powers of two"),
    square: toggle(SHEET, 'makes pages square'),
    columns: option(
      SHEET,
      either(integer(1), choice(['all'])),
      'n|all',
      'lays untrimmed frames out in a grid this wide; all gives one row',
    ),
    bleed: toggle(
      SHEET,
      'spreads colour under transparent pixels, against dark fringes in engines that filter straight alpha',
    ),
    premultiply: toggle(SHEET, 'stores colour multiplied by alpha'),
  }),

  ...section('Files', {
    target: option(SHEET, choice([...TARGET_NAMES]), 'name', 'the metadata to write; each preset of that name sets it'),
    socket: option(SHEET, NAMES, 'bone', "writes this bone's position and angle for each frame; repeatable"),
    imageFormat: oneOf(
      SHEET,
      ['png', 'palette', 'webp', 'ktx2'],
      'palette is a PNG of 256 colours; ktx2 stays compressed on the GPU',
    ),
    compression: oneOf(
      ['sheet', 'frames'],
      ['fast', 'default', 'small'],
      'trades time for smaller files; the pixels stay the same',
    ),
    quality: option(
      ['sheet', 'video'],
      integer(1, 100),
      '1-100',
      'for palette, WebP and KTX2 pages (default: high; WebP is lossless; KTX2 is ETC1S up to 90, else UASTC)',
      {
        video: 'lower gives smaller files (default: high; WebP is lossless)',
      },
    ),
    overwrite: toggle(
      BAKE_COMMANDS,
      'replaces a rig, or a part of one, that is in the way; never one that the run reads',
    ),
    ffmpeg: option(VIDEO, TEXT, 'file', 'the ffmpeg to run (default: FFMPEG_PATH, then PATH, then the bundled one)'),
  }),

  ...section('Input', {
    atlas: option(
      ALL_COMMANDS,
      repeatable(PATH),
      'file',
      'a DragonBones or Spine atlas that is not named like its skeleton; repeatable',
    ),
    art: option(ALL_COMMANDS, PATH, 'file', 'a bonanimous SVG that is not named like its bones'),
    imageRoot: option(
      ALL_COMMANDS,
      PATH,
      'dir',
      "a further folder from which rigs may read images (default: only each rig's own)",
    ),
    limit: option(ALL_COMMANDS, LIMIT_TABLE, 'name=n', 'changes one of the limits on input; repeatable'),
  }),
};

export function optionsOf(command: CommandName | undefined): [keyof OptionValues, OptionSpec][] {
  const entries = Object.entries(OPTIONS) as [keyof OptionValues, OptionSpec][];
  return entries
    .filter(([, { commands }]) => command === undefined || commands.includes(command))
    .map(([key, spec]) => [key, { ...spec, help: (command && spec.helpFor?.[command]) ?? spec.help }]);
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
