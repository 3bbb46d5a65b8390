import type { Framing } from '../../frames/framing.js';
import type { MeasuredClip, MeasuredFrame } from '../../frames/measured.js';
import { requestOf } from '../../frames/request.js';
import type { OutputSize } from '../../options/output-sizes.js';
import type { RendererSetup } from '../../render/renderer.js';
import type { PagePlan } from '../../sheet/compose.js';
import { type Grid, layOutGrid, planGrid } from '../../sheet/grid.js';
import { type LayoutOptions, type PageLayout, usableSide } from '../../sheet/layout.js';
import { pack } from '../../sheet/pack.js';
import type { Page, SheetFrame } from '../../sheet/sheet.js';
import type { Target } from '../../sheet/targets/target.js';
import { inChunks } from '../../support/lists.js';
import { timed } from '../../support/timed.js';
import type { SentOnce } from '../../threads/sent-once.js';
import type { CommandContext } from '../command.js';
import type * as onThread from './on-thread.js';
import { fitLargestFrame, framesToDraw, roomFor } from './page-size.js';
import { writePage } from './pages.js';
import { columnsOf, usesGrid } from './rules.js';

/** Frames are drawn, packed and written in batches of this many bytes, so memory does not grow with the sheet. */
const BATCH_BYTES = 2 ** 28;
const BYTES_A_CALL = 2 ** 22;
/** What a frame costs beside its pixels, in bytes' worth. */
const FRAME_OVERHEAD = 2 ** 16;

/** What one sheet is made of. */
export interface SheetSource {
  name: string;
  setup: SentOnce<RendererSetup>;
  clips: MeasuredClip[];
  /** For each clip. */
  frameNames: string[][];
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
  bytes: number;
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
  const bytesOf = ({ offset, rect }: onThread.Sprite): Buffer =>
    Buffer.from(memory, offset, 4 * rect.width * rect.height);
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

  constructor(
    private readonly context: CommandContext,
    private readonly source: SheetSource,
  ) {
    const { settings } = context;
    const { framing } = source;
    const isGrid = usesGrid(settings, source.target);
    const frames = framesToDraw(source.clips, isGrid);
    const sizes = frames.map(({ frame }) => roomFor(frame, framing, isGrid));
    this.items = frames.map((entry, index) => ({ ...entry, bytes: 4 * sizes[index].width * sizes[index].height }));
    this.options = fitLargestFrame(sizes, framing.view.scale, settings, context.warn);
    this.grid = isGrid
      ? planGrid(frames.length, framing.cell, this.options, columnsOf(settings, frames.length))
      : undefined;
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
      const memory = this.context.threads.sharedMemory(batch.reduce((sum, { bytes }) => sum + bytes, 0));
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
      await timed('encode', () => Promise.all(layouts.map((layout) => this.addPage(layout, pictures, memory))));
    }
    return true;
  }

  private nextBatch(waiting: Item[], budget: number): Item[] {
    let count = 0;
    for (let bytes = waiting[0].bytes; count < waiting.length && (count === 0 || bytes <= budget); )
      bytes += waiting[++count]?.bytes ?? 0;
    const perPage = this.grid ? this.grid.columns * this.grid.rows : 1;
    return waiting.slice(0, count === waiting.length ? count : Math.max(perPage, count - (count % perPage)));
  }

  /** Takes a batch's last, part-filled page away, and returns its frames to be drawn again with the next batch. */
  private unfinished(layouts: PageLayout[], pictures: Picture[]): Item[] {
    const spots = layouts.pop()?.spots ?? [];
    return spots
      .flatMap(({ item }) => pictures[item].users.map((user) => user.item))
      .sort((first, second) => first.clip - second.clip || first.frame.time - second.frame.time);
  }

  private async draw(batch: Item[], memory: SentOnce<SharedArrayBuffer>): Promise<onThread.Sprite[]> {
    const { threads, settings } = this.context;
    const { framing, setup, advance } = this.source;
    const { bleed, premultiply } = settings;
    const finish = (bleed && 'bleed') || (premultiply && 'premultiply') || undefined;
    const call = threads.caller<typeof onThread>();
    let end = 0;
    const chunks = inChunks(batch, BYTES_A_CALL, ({ bytes }) => bytes + FRAME_OVERHEAD).map(async (chunk) => {
      const frames = chunk.map(({ frame, bytes }) => {
        end += bytes;
        return { ...requestOf(frame, framing), offset: end - bytes };
      });
      const sprites = await call('drawSprites', { setup, memory, frames, framing, trim: !this.grid, finish });
      advance(chunk.length / this.items.length / 2);
      return sprites;
    });
    return (await Promise.all(chunks)).flat();
  }

  private layOut(pictures: Picture[]): PageLayout[] {
    if (this.grid) return layOutGrid(pictures.length, this.source.framing.cell, this.grid, this.options);
    const keepsClips = this.source.target.prefersWholeClips && this.context.settings.maxPages === undefined;
    return pack(
      pictures.map(({ sprite, users }) => ({ ...sprite.rect, group: keepsClips ? users[0].item.clip : undefined })),
      this.options,
    );
  }

  private async addPage(
    { width, height, spots }: PageLayout,
    pictures: Picture[],
    memory: SentOnce<SharedArrayBuffer>,
  ): Promise<void> {
    const { settings } = this.context;
    const stem = `${this.source.name}-${this.pages.length}`;
    const image = `${stem}.${settings.imageFormat === 'webp' ? 'webp' : 'png'}`;
    const page = this.pages.push({ stem, image, width, height }) - 1;
    let frames = 0;
    const placements = spots.map(({ item, x, y, rotated }) => {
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
      frames += users.length;
      return { ...rect, offset: sprite.offset, rotation: rotated ? this.source.target.rotation : undefined };
    });
    const plan: PagePlan = {
      width,
      height,
      placements,
      extrude: settings.extrude,
      halo: settings.bleed ? settings.padding >> 1 : 0,
    };
    const bytes = await writePage(this.context, image, plan, memory);
    this.bytes += bytes;
    this.source.advance(frames / this.items.length / 2);
  }
}
