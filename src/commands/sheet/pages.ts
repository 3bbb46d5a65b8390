import type { PagePlan } from '../../sheet/compose.js';
import { joinStrips, stripsOf } from '../../sheet/png/png.js';
import type { SentOnce } from '../../threads/sent-once.js';
import type { CommandContext } from '../command.js';
import type * as onThread from './on-thread.js';

/** The page as far as some of its rows show it, which keeps the message to a thread small. */
function partOf(page: PagePlan, [top, rows]: [number, number]): PagePlan {
  const rim = page.extrude + page.halo + 1;
  const placements = page.placements.filter(
    ({ y, width, height, rotation }) => y - rim < top + rows && y + (rotation ? width : height) + rim > top,
  );
  return { ...page, placements };
}

/** Encodes one page across the threads, from the sprites in `memory`, and returns its size in bytes. */
export async function writePage(
  { threads, staging, settings }: CommandContext,
  name: string,
  page: PagePlan,
  memory: SentOnce<SharedArrayBuffer>,
): Promise<number> {
  const { imageFormat: format, compression, quality } = settings;
  const call = threads.caller<typeof onThread>();
  if (format === 'palette' || format === 'webp')
    return staging.write(name, [await call('encodeSmallPage', { page, memory, format, quality, compression })]);
  const parts = stripsOf(page).map((rows) =>
    call('encodePageRows', { page: partOf(page, rows), memory, rows, compression }),
  );
  return staging.write(name, joinStrips(page, await Promise.all(parts)));
}
