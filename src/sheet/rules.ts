// Checks options against the target and the image format. Every combination either works, is refused or gets a warning.
import type { FrameRules } from '../frames/frame-set.js';
import { DEFAULTS, type OptionValues, type Settings } from '../options/options.js';
import { outputSizes } from '../options/output-sizes.js';
import { UsageError } from '../support/errors.js';
import { IMAGE_FORMATS } from './image-formats.js';
import type { Target } from './targets/target.js';

export function usesGrid(settings: Settings, target: Target): boolean {
  return target.grid === true || settings.columns !== undefined;
}

export function columnsOf({ columns }: Settings, frames: number): number | undefined {
  return columns === 'all' ? frames : columns;
}

/** Whether all frames are drawn with one palette, from --colors or --palette. */
export function sharesPalette({ colors, palette }: Settings): boolean {
  return colors !== undefined || palette !== undefined;
}

/** The options that follow from the target and the image format. */
export function impliedOptions({ imageFormat, bleed }: Settings, target: Target): Partial<OptionValues> {
  return {
    ...(target.strips && { perClip: true, columns: 'all', padding: 0 }),
    // A GPU filters compressed textures as stored, with straight alpha. Transparent black beside an edge would also
    // degrade the block's colours.
    ...(imageFormat === 'ktx2' && { bleed: bleed ?? true }),
  };
}

/** The cells of a grid must be whole blocks of the image format. */
export function frameRulesOf(settings: Settings, target: Target): FrameRules {
  return { cellAlignment: usesGrid(settings, target) ? IMAGE_FORMATS[settings.imageFormat].blockSize : 1 };
}

/** Throws if the target's metadata or a grid cannot describe several rigs on the same pages. */
export function refuseCombining(settings: Settings, target: Target): void {
  const remedy = 'Give each rig its own sheet.';
  if (!target.writeCombined) throw new UsageError(`a sheet for ${target.engine} holds only one rig`, remedy);
  if (usesGrid(settings, target)) throw new UsageError('the cells of a grid all have one size', remedy);
}

/** Whether the conflict occurs, then the error's reason and remedy. */
type OptionConflict = [boolean | undefined, string, string];

function targetConflicts(settings: Settings, target: Target): OptionConflict[] {
  const { engine } = target;
  const { imageFormat, columns = 'all', padding } = settings;
  const hasGaps = (padding > 0 && padding !== DEFAULTS.padding) || settings.extrude > 0;
  return [
    [settings.rotate && !target.rotation, `${engine} cannot draw rotated frames`, 'Leave out --rotate.'],
    [target.singlePage && (settings.maxPages ?? 1) > 1, `${engine} holds only one page`, 'Use --max-pages 1.'],
    [
      imageFormat === 'ktx2' ? !target.takesKtx2 : imageFormat === 'webp' && target.pngOnly,
      `${engine} cannot load ${IMAGE_FORMATS[imageFormat].title} pages`,
      'Use --image-format palette for smaller files.',
    ],
    [
      target.straightAlphaOnly && settings.premultiply,
      `${engine} is drawn with straight alpha, so premultiplied pages would get dark edges`,
      'Leave out --premultiply.',
    ],
    [
      target.strips && (hasGaps || columns !== 'all' || settings.powerOfTwo || settings.square),
      `${engine} cuts a strip into equal parts, so it is one row that holds nothing but frames`,
      'Leave out --columns, --padding, --extrude, --power-of-two and --square.',
    ],
  ];
}

function ktx2Conflicts(settings: Settings, target: Target): OptionConflict[] {
  const { blockSize } = IMAGE_FORMATS.ktx2;
  const sides = outputSizes(settings).flatMap(({ resolution = 1 }) =>
    (settings.size ?? []).map((side) => side * resolution),
  );
  return [
    [settings.premultiply, 'KTX2 pages are loaded as straight alpha', 'Leave out --premultiply.'],
    [settings.preview, 'the preview cannot show KTX2 pages', 'Leave out --preview, or preview a bake as PNG.'],
    [
      usesGrid(settings, target) && sides.some((side) => side % blockSize !== 0),
      `the cells of a KTX2 grid are whole blocks of ${blockSize}x${blockSize} pixels`,
      `Give a --size in multiples of ${blockSize}.`,
    ],
  ];
}

/** Refuses what the engine cannot take, and options that rule each other out. */
export function checkSheetOptions(settings: Settings, target: Target): void {
  const conflicts: OptionConflict[] = [
    ...targetConflicts(settings, target),
    ...(settings.imageFormat === 'ktx2' ? ktx2Conflicts(settings, target) : []),
    [
      settings.rotate && usesGrid(settings, target),
      'the cells of a grid are never rotated',
      'Leave out --rotate or --columns.',
    ],
    [
      settings.bleed && settings.premultiply,
      'premultiplied pages have no colour under transparent pixels',
      'Give --bleed or --premultiply.',
    ],
    [
      settings.maxPages !== undefined && outputSizes(settings).length > 1,
      'a page count chooses one scale, but several are given',
      'Give one --scale or --resolution.',
    ],
    [
      settings.frameName?.split('{frame').at(2) !== undefined,
      "engines count a clip's frames by one number in their names",
      'Write {frame} once in --frame-name.',
    ],
  ];
  const conflict = conflicts.find(([applies]) => applies);
  if (conflict) throw new UsageError(conflict[1], conflict[2]);
}

/** Warns of options that have no effect, or that need a setting in the engine. */
export function optionWarnings(settings: Settings, target: Target): string[] {
  const { imageFormat, quality, premultiply, maxSize = 0 } = settings;
  const { engine, premultipliedSetup, scaleSetup } = target;
  const { title, maxSide } = IMAGE_FORMATS[imageFormat];
  const isLossyWebp = imageFormat === 'webp' && quality !== undefined;
  const isKtx2 = imageFormat === 'ktx2';
  const isExactPalette = imageFormat === 'palette' && sharesPalette(settings);
  const warnings: [unknown, string][] = [
    [
      imageFormat === 'png' && quality,
      '--quality does not apply to PNG pages, which are lossless; --image-format palette, webp and ktx2 take it',
    ],
    [isExactPalette && quality, '--quality does not apply to pages that keep the colours of --colors or --palette'],
    [maxSize > maxSide, `--max-size is lowered to ${maxSide}, the most that a ${title} page has`],
    [
      (isLossyWebp || isKtx2) && sharesPalette(settings),
      `lossy ${title} pages do not keep the exact colours of --colors or --palette; PNG and lossless WebP do`,
    ],
    [
      isKtx2 && settings.alphaCutoff !== undefined,
      'KTX2 pages do not keep the exact alpha of --alpha-cutoff; PNG and WebP do',
    ],
    [
      isLossyWebp && premultiply,
      'lossy WebP smears colour past the edges, which glows on premultiplied pages; leave out --quality or --premultiply',
    ],
    [
      premultiply && premultipliedSetup,
      `${engine} draws a premultiplied sheet wrongly unless you ${premultipliedSetup}`,
    ],
    [
      scaleSetup && settings.resolution?.some((resolution) => resolution !== 1),
      `${engine} cannot be told a sheet's resolution; to draw all at one size, set ${scaleSetup} to 1 / resolution`,
    ],
    [
      target.unnamedFrames && settings.frameName,
      `--frame-name does not apply: ${engine} knows frames only by their place in a clip`,
    ],
  ];
  return warnings.filter(([applies]) => applies).map(([, warning]) => warning);
}
