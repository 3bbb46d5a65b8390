import type { Settings } from '../../options/options.js';
import { outputSizes } from '../../options/output-sizes.js';
import type { Target } from '../../sheet/targets/target.js';
import { UsageError } from '../../support/errors.js';

export function usesGrid(settings: Settings, target: Target): boolean {
  return target.grid === true || settings.columns !== undefined;
}

export function columnsOf({ columns }: Settings, frames: number): number | undefined {
  return columns === 'all' ? frames : columns;
}

/** Refuses what the engine cannot take, and options that rule each other out. */
export function checkSheetOptions(settings: Settings, target: Target): void {
  const { engine } = target;
  const refusals: [boolean | undefined, string, string][] = [
    [settings.rotate && !target.rotation, `${engine} cannot draw rotated frames`, 'Leave out --rotate.'],
    [
      settings.rotate && usesGrid(settings, target),
      'the cells of a grid are never rotated',
      'Leave out --rotate or --columns.',
    ],
    [settings.imageFormat === 'ktx2', `${engine} cannot load KTX2 pages`, 'Use --image-format png.'],
    [target.singlePage && (settings.maxPages ?? 1) > 1, `${engine} holds only one page`, 'Use --max-pages 1.'],
    [
      target.pngOnly && settings.imageFormat === 'webp',
      `${engine} cannot load WebP pages`,
      'Use --image-format palette for smaller files.',
    ],
    [
      target.straightAlphaOnly && settings.premultiply,
      `${engine} is drawn with straight alpha, so premultiplied pages would get dark edges`,
      'Leave out --premultiply.',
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
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new UsageError(refusal[1], refusal[2]);
}
