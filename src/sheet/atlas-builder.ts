import type { MeasuredFrame } from '../frames/measured.js';
import { requestOf } from '../frames/request.js';
import { areaOf, totalArea } from '../rig/rects.js';
import { groupBy, inChunks } from '../support/lists.js';
import { timed } from '../support/timed.js';
import type { SentOnce } from '../threads/sent-once.js';
import type { PagePlan } from './compose.js';
import { encodePage, spriteAlphaHandling } from './encode-page.js';
import { type Grid, layOutGrid, planGrid } from './grid.js';
import { IMAGE_FORMATS } from './image-formats.js';
import { type LayoutOptions, type PageLayout, usableSide } from './layout.js';
import { pageName } from './names.js';
import type * as onThread from './on-thread.js';
import type { SheetContext } from './output.js';
import { pack } from './pack.js';
import { alignToBlocks, bleedMarginOf, fitLargestFrame, refuseHugeGrid } from './page-size.js';
import type { PageSet } from './plan.js';
import { withEstimatedProgress } from './progress.js';
import { columnsOf, usesGrid } from './rules.js';
import type { Page, SheetFrame } from './sheet.js';
import { mergeIdentical, type SpriteJob, spriteJobsOf, type UniqueSprite } from './sprite-jobs.js';
import { storedBytes } from './stored-sprite.js';

/** Frames are drawn, packed and written in batches of this many bytes, so memory does not grow with the sheet. */
const BATCH_BYTES = 2 ** 28;
const BYTES_PER_CALL = 2 ** 22;
/** The fixed cost of drawing a frame, expressed as the number of pixel bytes that take as long to draw. */
const FRAME_OVERHEAD_BYTES = 2 ** 16;
/** A rough estimate, used only to divide the progress bar between drawing and encoding. */
const DRAWING_SECONDS_PER_MEGAPIXEL = 0.04;

export type FrameLocation = Pick<SheetFrame, 'page' | 'rect' | 'rotated' | 'offset'>;

/** Draws the frames of a PageSet, lays them out, and writes the pages. */
export class AtlasBuilder {
  readonly pages: Page[] = [];
  readonly grid?: Grid;
  /** The size of the page files written so far. */
  bytes = 0;
  private readonly locations = new Map<MeasuredFrame, FrameLocation>();
  private readonly jobs: SpriteJob[];
  private readonly options: LayoutOptions;
  /** The fraction of a frame's work that is drawing; the rest is encoding. */
  private readonly drawingFraction: number;

  /** `advance` reports progress: it receives the fraction of the work done since its last call. */
  constructor(
    private readonly context: SheetContext,
    private readonly pageSet: PageSet,
    private readonly advance: (fraction: number) => void,
  ) {
    const { settings, target } = context;
    const [{ framing, scale }] = pageSet.frameSets;
    const isGrid = usesGrid(settings, target);
    this.jobs = spriteJobsOf(pageSet.frameSets, isGrid, (size) => alignToBlocks(size, settings));
    const { length } = this.jobs;
    // An engine slices a strip before it makes textures, so a strip wider than the usual page needs no warning.
    const warn = target.strips ? (): void => undefined : context.warn;
    const sizes = this.jobs.map(({ maxSize }) => maxSize);
    this.options = fitLargestFrame(sizes, scale, settings, warn);
    this.grid = isGrid ? planGrid(length, framing.cell, this.options, columnsOf(settings, length)) : undefined;
    if (this.grid) refuseHugeGrid(length, framing.cell, this.grid, this.options);
    const { secondsPerMegapixel } = IMAGE_FORMATS[settings.imageFormat];
    this.drawingFraction = DRAWING_SECONDS_PER_MEGAPIXEL / (DRAWING_SECONDS_PER_MEGAPIXEL + secondsPerMegapixel);
  }

  locationOf(frame: MeasuredFrame): FrameLocation {
    const location = this.locations.get(frame);
    if (!location) throw new RangeError('a frame was not placed');
    return location;
  }

  /** Writes all pages. Stops and returns false as soon as more than `maxPages` are needed. */
  async write(maxPages: number): Promise<boolean> {
    const budget = Math.max(BATCH_BYTES, 8 * usableSide(this.options) ** 2);
    for (let pending = this.jobs; pending.length > 0; ) {
      const batch = this.nextBatch(pending, budget);
      pending = pending.slice(batch.length);
      const bytes = batch.reduce((sum, { maxSize }) => sum + storedBytes(maxSize), 0);
      const memory = this.context.threads.sharedMemory(bytes);
      const drawn = await timed('draw', () => this.draw(batch, memory));
      const sprites = mergeIdentical(batch, drawn, memory.value, !this.grid);
      const layouts = await timed('pack', () => this.layOut(sprites));
      if (pending.length > 0 && !this.grid && layouts.length > 1)
        pending = deferLastPage(layouts, sprites).concat(pending);
      if (this.pages.length + layouts.length + Number(pending.length > 0) > maxPages) return false;
      await timed('encode', () => this.addPages(layouts, sprites, memory));
    }
    return true;
  }

  private nextBatch(pending: SpriteJob[], budget: number): SpriteJob[] {
    let count = 0;
    for (let bytes = 0; count < pending.length; count++) {
      bytes += 4 * areaOf(pending[count].maxSize);
      if (count > 0 && bytes > budget) break;
    }
    const perPage = this.grid ? this.grid.columns * this.grid.rows : 1;
    return pending.slice(0, count === pending.length ? count : Math.max(perPage, count - (count % perPage)));
  }

  /**
   * Draws a batch into `memory`, and returns the sprites in batch order. Each FrameSet's jobs must be adjacent in the
   * batch.
   */
  private async draw(batch: SpriteJob[], memory: SentOnce<SharedArrayBuffer>): Promise<onThread.Sprite[]> {
    const { threads, settings } = this.context;
    const alphaHandling = spriteAlphaHandling(settings);
    const call = threads.caller<typeof onThread>();
    let end = 0;
    const chunks = groupBy(batch, ({ frameSet }) => frameSet)
      .flatMap((jobs) => inChunks(jobs, BYTES_PER_CALL, ({ maxSize }) => storedBytes(maxSize) + FRAME_OVERHEAD_BYTES))
      .map(async (chunk) => {
        const { setup, framing } = chunk[0].frameSet;
        const frames = chunk.map(({ frames: [frame], maxSize }) => {
          const offset = end;
          end += storedBytes(maxSize);
          return { ...requestOf(frame, framing), offset };
        });
        const sprites = await call('drawSprites', { setup, memory, frames, framing, trim: !this.grid, alphaHandling });
        this.advance((this.drawingFraction * chunk.length) / this.jobs.length);
        return sprites;
      });
    return (await Promise.all(chunks)).flat();
  }

  private layOut(sprites: UniqueSprite[]): PageLayout[] {
    const { settings, target } = this.context;
    if (this.grid) return layOutGrid(sprites.length, this.pageSet.frameSets[0].framing.cell, this.grid, this.options);
    const keepsClips = target.prefersWholeClips && settings.maxPages === undefined;
    return pack(
      sprites.map(({ sprite, users }) => ({
        ...alignToBlocks(sprite.rect, settings),
        group: keepsClips ? users[0].job.clip : undefined,
      })),
      this.options,
    );
  }

  private addPages(layouts: PageLayout[], sprites: UniqueSprite[], memory: SentOnce<SharedArrayBuffer>): Promise<void> {
    const { settings, threads } = this.context;
    const jobs = layouts
      .flatMap(({ packedItems }) => packedItems)
      .reduce((sum, { item }) => sum + sprites[item].users.length, 0);
    const seconds = (IMAGE_FORMATS[settings.imageFormat].secondsPerMegapixel * totalArea(layouts)) / 1e6;
    return withEstimatedProgress(
      Promise.all(layouts.map((layout) => this.addPage(layout, sprites, memory))),
      seconds / Math.min(layouts.length, threads.concurrency),
      (fraction) => this.advance((fraction * (1 - this.drawingFraction) * jobs) / this.jobs.length),
    );
  }

  private async addPage(
    { width, height, packedItems }: PageLayout,
    sprites: UniqueSprite[],
    memory: SentOnce<SharedArrayBuffer>,
  ): Promise<void> {
    const { settings, target, staging } = this.context;
    const { name, frameSets } = this.pageSet;
    const { stem, image } = pageName(this.context, name, this.pages.length, frameSets[0].clips[0]);
    const page = this.pages.push({ stem, image, width, height }) - 1;
    const placements = packedItems.map(({ item, x, y, rotated }) => {
      const { sprite, users } = sprites[item];
      const rect = { ...sprite.rect, x, y };
      for (const { job, offset } of users)
        for (const frame of job.frames) this.locations.set(frame, { page, rect, rotated, offset });
      return { ...rect, offset: sprite.offset, rotation: rotated ? target.rotation : undefined };
    });
    const plan: PagePlan = {
      width,
      height,
      placements,
      extrude: settings.extrude,
      bleedMargin: bleedMarginOf(settings),
    };
    const chunks = await encodePage(this.context, image, plan, memory);
    this.bytes += staging.write(image, chunks);
  }
}

/** Removes a batch's last, partly filled page from `layouts`, and returns its jobs to be drawn with the next batch. */
function deferLastPage(layouts: PageLayout[], sprites: UniqueSprite[]): SpriteJob[] {
  const packedItems = layouts.pop()?.packedItems ?? [];
  return packedItems
    .flatMap(({ item }) => sprites[item].users.map(({ job }) => job))
    .sort((first, second) => first.clip - second.clip || first.frames[0].time - second.frames[0].time);
}
