import type { PagePlan } from '../../../sheet/compose.js';
import { joinStrips, stripsOf } from '../../../sheet/png/png.js';
import type { Workshop } from '../../task.js';

/** The page as far as some of its rows show it, which keeps the message to a thread small. */
function partOf(page: PagePlan, [top, rows]: [number, number]): PagePlan {
  const rim = page.extrude + page.halo + 1;
  const placements = page.placements.filter(
    ({ y, width, height, rotation }) => y - rim < top + rows && y + (rotation ? width : height) + rim > top,
  );
  return { ...page, placements };
}

/** Encodes one page across the threads, and returns its size in bytes. */
export async function writePage({ crew, staging, task }: Workshop, name: string, page: PagePlan): Promise<number> {
  const { imageFormat: format, compression, quality } = task.settings;
  if (format !== 'png')
    return staging.write(name, [await crew.run('encodeSmallPage', { page, format, quality, compression })]);
  const parts = stripsOf(page).map((rows) =>
    crew.run('encodePageRows', { page: partOf(page, rows), rows, compression }),
  );
  return staging.write(name, joinStrips(page, await Promise.all(parts)));
}
