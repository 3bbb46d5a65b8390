import type { WriterContext } from '../frames/context.js';
import type { Settings } from '../options/options.js';
import type { SentOnce } from '../threads/sent-once.js';
import type { PagePlan } from './compose.js';
import type * as onThread from './on-thread.js';
import { joinStrips, stripsOf } from './png/png.js';
import { sharesPalette } from './rules.js';
import type { AlphaHandling } from './sprites.js';

function alphaHandlingOf({ bleed, premultiply }: Settings): AlphaHandling | undefined {
  return (bleed && 'bleed') || (premultiply && 'premultiply') || undefined;
}

/**
 * The alpha handling for each sprite as it is drawn. The quantiser needs straight alpha, so a quantised page is
 * premultiplied afterwards instead.
 */
export function spriteAlphaHandling(settings: Settings): AlphaHandling | undefined {
  const isQuantized = settings.imageFormat === 'palette' && !sharesPalette(settings);
  return isQuantized && settings.premultiply ? undefined : alphaHandlingOf(settings);
}

/** The page with only the placements that touch the given rows. This keeps the message to a thread small. */
function pagePlanForRows(page: PagePlan, [top, rows]: [number, number]): PagePlan {
  const margin = page.extrude + page.bleedMargin + 1;
  const placements = page.placements.filter(
    ({ y, width, height, rotation }) => y - margin < top + rows && y + (rotation ? width : height) + margin > top,
  );
  return { ...page, placements };
}

/**
 * Encodes a page from the sprites in `memory`, and returns the file's bytes in chunks. A full-colour PNG is encoded on
 * several threads.
 */
export async function encodePage(
  { threads, settings, warn }: WriterContext,
  name: string,
  page: PagePlan,
  memory: SentOnce<SharedArrayBuffer>,
): Promise<Uint8Array[]> {
  const { imageFormat: format, compression, quality } = settings;
  const call = threads.caller<typeof onThread>();
  const input = { page, memory, compression, quality };
  if (format === 'webp') return [await call('encodeWebpPage', input)];
  if (format === 'ktx2') return [await call('encodeKtx2Page', input)];
  if (sharesPalette(settings)) {
    const indexed = await call('encodeIndexedPage', input);
    if (indexed) return [indexed];
    if (format === 'palette')
      warn(
        `${name} is a full-colour PNG, since soft edges or --bleed take its colours past 256; try --alpha-cutoff or fewer colours`,
      );
  } else if (format === 'palette')
    return [await call('encodePalettePage', { ...input, alphaHandling: alphaHandlingOf(settings) })];
  const strips = stripsOf(page).map((rows) =>
    call('encodePageRows', { ...input, page: pagePlanForRows(page, rows), rows }),
  );
  return joinStrips(page, await Promise.all(strips));
}
