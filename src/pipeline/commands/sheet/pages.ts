import type { PagePlan } from '../../../sheet/compose.js';
import { joinStrips, stripsOf } from '../../../sheet/png/png.js';
import type { Workshop } from '../../task.js';
import { inChunks } from '../../threads/crew.js';

const STRIPS_A_TASK = 4;

/** The page as far as some of its rows show it, which keeps the message to a thread small. */
function partOf(page: PagePlan, strips: [number, number][]): PagePlan {
  const rim = page.extrude + page.halo + 1;
  const [lastTop, lastRows] = strips[strips.length - 1];
  const placements = page.placements.filter(
    ({ y, width, height, rotation }) =>
      y - rim < lastTop + lastRows && y + (rotation ? width : height) + rim > strips[0][0],
  );
  return { ...page, placements };
}

/** Encodes one page across the threads, and returns its size in bytes. */
export async function writePage(
  { crew, staging, task }: Workshop,
  name: string,
  page: PagePlan,
  store: SharedArrayBuffer,
): Promise<number> {
  const { imageFormat: format, compression, quality } = task.settings;
  if (format !== 'png')
    return staging.write(name, [await crew.run('encodeSmallPage', { page, store, format, quality, compression })]);
  const parts = inChunks(stripsOf(page), STRIPS_A_TASK).map((strips) =>
    crew.run('encodeStrips', { page: partOf(page, strips), store, strips, compression }),
  );
  return staging.write(name, joinStrips(page, (await Promise.all(parts)).flat()));
}
