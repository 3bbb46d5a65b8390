import type { Framing } from '../../frames/framing.js';
import type { MeasuredArmature, MeasuredClip, MeasuredFrame } from '../../frames/measured.js';
import { requestOf } from '../../frames/request.js';
import type { OutputSize } from '../../options/output-sizes.js';
import type { Size } from '../../rig/geometry.js';
import { areaOf, totalArea } from '../../rig/rects.js';
import type { PagePlan } from '../../sheet/compose.js';
import { type Grid, layOutGrid, planGrid } from '../../sheet/grid.js';
import { IMAGE_FORMATS } from '../../sheet/image-formats.js';
import { type LayoutOptions, type PageLayout, usableSide } from '../../sheet/layout.js';
import { pack } from '../../sheet/pack.js';
import type { Page, SheetFrame } from '../../sheet/sheet.js';
import { storedBytes } from '../../sheet/stored-sprite.js';
import type { Target } from '../../sheet/targets/target.js';
import { inChunks } from '../../support/lists.js';
import { timed } from '../../support/timed.js';
import type { SentOnce } from '../../threads/sent-once.js';
import type { CommandContext } from '../command.js';
import { type ClipFrameNames, pageName } from './names.js';
import type * as onThread from './on-thread.js';
import { fitLargestFrame, framesToDraw, haloOf, inWholeBlocks, refuseHugeGrid, roomFor } from './page-size.js';
import { encodePage, spriteFinish } from './pages.js';
import { withEstimatedProgress } from './progress.js';
import { columnsOf, usesGrid } from './rules.js';

/** Frames are drawn, packed and written in batches of this many bytes, so memory does not grow with the sheet. */
const BATCH_BYTES = 2 ** 28;
const BYTES_A_CALL = 2 ** 22;
/** What a frame costs beside its pixels, in bytes' worth. */
const FRAME_OVERHEAD = 2 ** 16;
/** Roughly, for the share of the progress that drawing gets. */
const DRAWING_SECONDS_A_MEGAPIXEL = 0.04;

/** What one sheet is made of. */
export interface SheetSource {
  name: string;
  armature: MeasuredArmature;
  clips: MeasuredClip[];
  /** For each clip. */
  frameNames: ClipFrameNames[];
  size: OutputSize;
  framing: Framing;
  target: Target;
  /** Told of each share of the work that is done. */
  advance(share: number): void;
}

export type Location = Pick<SheetFrame, 'page' | 'rect' | 'rotated' | 'offset'>;

interface Item {
  frame: MeasuredFrame;
  clip: number;
  /** The most that its sprite measures. */
  room: Size;
}

/** Frames with the same pixels, wherever in the cell they lie. */
interface Picture {
  sprite: onThread.Sprite;
  users: { item: Item; sprite: onThread.Sprite }[];
}

function mergeIdentical(
  items: Item[],
  sprites: onThread.Sprite[],
  memory: SharedArrayBuffer,
  merges: boolean,
): Picture[] {
  const bytesOf = ({ offset, bytes }: onThread.Sprite): Buffer => Buffer.from(memory, offset, bytes);
  const pictures: Picture[] = [];
  const byFingerprint = new Map<string, Picture[]>();
  for (const [index, sprite] of sprites.entries()) {
    const alike = byFingerprint.get(sprite.fingerprint) ?? [];
    let picture = merges ? alike.find((other) => bytesOf(other.sprite).equals(bytesOf(sprite))) : undefined;
    if (!picture) {
      picture = { sprite, users: [] };
      pictures.push(picture);
      alike.push(picture);
      byFingerprint.set(sprite.fingerprint, alike);
    }
    picture.users.push({ item: items[index], sprite });
  }
  return pictures;
}

/** Draws a sheet's frames, lays them out, and writes its pages. */
export class Atlas {
  readonly pages: Page[] = [];
  readonly grid?: Grid;
  bytes = 0;
  private readonly locations = new Map<string | MeasuredFrame, Location>();
  private readonly items: Item[];
  private readonly options: LayoutOptions;
  /** Of the work on a frame; encoding is the rest. */
  private readonly drawingShare: number;

  constructor(
    private readonly context: CommandContext,
    private readonly source: SheetSource,
  ) {
    const { settings } = context;
    const { framing } = source;
    const isGrid = usesGrid(settings, source.target);
    const frames = framesToDraw(source.clips, isGrid);
    const sizes = frames.map(({ frame }) => inWholeBlocks(roomFor(frame, framing, isGrid), settings));
    this.items = frames.map((entry, index) => ({ ...entry, room: sizes[index] }));
    // An engine cuts a strip up before it makes textures, so a long one is no cause for a warning.
    const warn = source.target.strips ? (): void => undefined : context.warn;
    this.options = fitLargestFrame(sizes, framing.view.scale / (source.size.resolution ?? 1), settings, warn);
    this.grid = isGrid
      ? planGrid(frames.length, framing.cell, this.options, columnsOf(settings, frames.length))
      : undefined;
    if (this.grid) refuseHugeGrid(frames.length, framing.cell, this.grid, this.options);
    const { secondsAMegapixel } = IMAGE_FORMATS[settings.imageFormat];
    this.drawingShare = DRAWING_SECONDS_A_MEGAPIXEL / (DRAWING_SECONDS_A_MEGAPIXEL + secondsAMegapixel);
  }

  locationOf(frame: MeasuredFrame): Location {
    const location = this.locations.get(this.grid ? frame : frame.digest);
    if (!location) throw new RangeError('a frame was not placed');
    return location;
  }

  /** Gives up, and returns false, once it is clear that more than `mostPages` are needed. */
  async write(mostPages: number): Promise<boolean> {
    const budget = Math.max(BATCH_BYTES, 8 * usableSide(this.options) ** 2);
    for (let waiting = this.items; waiting.length > 0; ) {
      const batch = this.nextBatch(waiting, budget);
      waiting = waiting.slice(batch.length);
      const memory = this.context.threads.sharedMemory(batch.reduce((sum, { room }) => sum + storedBytes(room), 0));
      const pictures = mergeIdentical(
        batch,
        await timed('draw', () => this.draw(batch, memory)),
        memory.value,
        !this.grid,
      );
      const layouts = await timed('pack', () => this.layOut(pictures));
      if (waiting.length > 0 && !this.grid && layouts.length > 1)
        waiting = this.unfinished(layouts, pictures).concat(waiting);
      if (this.pages.length + layouts.length + Number(waiting.length > 0) > mostPages) return false;
      await timed('encode', () => this.addPages(layouts, pictures, memory));
    }
    return true;
  }

  private nextBatch(waiting: Item[], budget: number): Item[] {
    let count = 0;
    for (let bytes = 0; count < waiting.length; count++) {
      bytes += 4 * areaOf(waiting[count].room);
      if (count > 0 && bytes > budget) break;
    }
    const perPage = this.grid ? this.grid.columns * this.grid.rows : 1;
    return waiting.slice(0, count === waiting.length ? count : Math.max(perPage, count - (count % perPage)));
  }

  /** Takes a batch's last, part-filled page away, and returns its frames to be drawn again with the next batch. */
  private unfinished(layouts: PageLayout[], pictures: Picture[]): Item[] {
    const packedItems = layouts.pop()?.packedItems ?? [];
    return packedItems
      .flatMap(({ item }) => pictures[item].users.map((user) => user.item))
      .sort((first, second) => first.clip - second.clip || first.frame.time - second.frame.time);
  }

  private async draw(batch: Item[], memory: SentOnce<SharedArrayBuffer>): Promise<onThread.Sprite[]> {
    const { threads, settings } = this.context;
    const { framing, armature, advance } = this.source;
    const [{ setup }, finish] = [armature, spriteFinish(settings)];
    const call = threads.caller<typeof onThread>();
    let end = 0;
    const chunks = inChunks(batch, BYTES_A_CALL, ({ room }) => storedBytes(room) + FRAME_OVERHEAD).map(
      async (chunk) => {
        const frames = chunk.map(({ frame, room }) => {
          const offset = end;
          end += storedBytes(room);
          return { ...requestOf(frame, framing), offset };
        });
        const sprites = await call('drawSprites', { setup, memory, frames, framing, trim: !this.grid, finish });
        advance((this.drawingShare * chunk.length) / this.items.length);
        return sprites;
      },
    );
    return (await Promise.all(chunks)).flat();
  }

  private layOut(pictures: Picture[]): PageLayout[] {
    if (this.grid) return layOutGrid(pictures.length, this.source.framing.cell, this.grid, this.options);
    const { settings } = this.context;
    const keepsClips = this.source.target.prefersWholeClips && settings.maxPages === undefined;
    return pack(
      pictures.map(({ sprite, users }) => ({
        ...inWholeBlocks(sprite.rect, settings),
        group: keepsClips ? users[0].item.clip : undefined,
      })),
      this.options,
    );
  }

  private addPages(layouts: PageLayout[], pictures: Picture[], memory: SentOnce<SharedArrayBuffer>): Promise<void> {
    const { settings, threads } = this.context;
    const frames = layouts
      .flatMap(({ packedItems }) => packedItems)
      .reduce((sum, { item }) => sum + pictures[item].users.length, 0);
    const seconds = (IMAGE_FORMATS[settings.imageFormat].secondsAMegapixel * totalArea(layouts)) / 1e6;
    return withEstimatedProgress(
      Promise.all(layouts.map((layout) => this.addPage(layout, pictures, memory))),
      seconds / Math.min(layouts.length, threads.concurrency),
      (share) => this.source.advance((share * (1 - this.drawingShare) * frames) / this.items.length),
    );
  }

  private async addPage(
    { width, height, packedItems }: PageLayout,
    pictures: Picture[],
    memory: SentOnce<SharedArrayBuffer>,
  ): Promise<void> {
    const { settings, staging } = this.context;
    const { stem, image } = pageName(this.source, this.pages.length, settings.imageFormat);
    const page = this.pages.push({ stem, image, width, height }) - 1;
    const placements = packedItems.map(({ item, x, y, rotated }) => {
      const { sprite, users } = pictures[item];
      const rect = { ...sprite.rect, x, y };
      for (const {
        item: { frame },
        sprite: own,
      } of users) {
        this.locations.set(this.grid ? frame : frame.digest, {
          page,
          rect,
          rotated,
          offset: { x: own.rect.x, y: own.rect.y },
        });
      }
      return { ...rect, offset: sprite.offset, rotation: rotated ? this.source.target.rotation : undefined };
    });
    const plan: PagePlan = {
      width,
      height,
      placements,
      extrude: settings.extrude,
      bleedMargin: haloOf(settings),
    };
    const pieces = await encodePage(this.context, image, plan, memory);
    this.bytes += staging.write(image, pieces);
  }
}
