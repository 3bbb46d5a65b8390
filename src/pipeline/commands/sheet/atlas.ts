import { totalArea } from '../../../rig/rects.js';
import type { PagePlan } from '../../../sheet/compose.js';
import { type Grid, layOutGrid, planGrid } from '../../../sheet/grid.js';
import { type LayoutOptions, type PageLayout, usableSide } from '../../../sheet/layout.js';
import { pack } from '../../../sheet/pack.js';
import type { Page, SheetFrame } from '../../../sheet/sheet.js';
import type { Target } from '../../../sheet/targets/target.js';
import type { Framing } from '../../framing.js';
import { type SurveyedFrame, type SurveyedTake, shotOf } from '../../survey.js';
import type { Workshop } from '../../task.js';
import { inChunks } from '../../threads/crew.js';
import type { Scene } from '../../threads/protocol.js';
import type { Sprite, SpriteWork } from '../../threads/tasks.js';
import { timed } from '../../timed.js';
import { fitLargestFrame, framesToDraw, roomFor } from './page-size.js';
import { writePage } from './pages.js';
import { usesGrid } from './rules.js';

/** Frames are drawn, packed and written in batches of this many bytes, so memory does not grow with the sheet. */
const BATCH_BYTES = 2 ** 28;
const BYTES_A_TASK = 2 ** 22;
/** What a frame costs beside its pixels, in bytes' worth. */
const FRAME_OVERHEAD = 2 ** 16;

/** What one sheet is made of. */
export interface SheetSource {
  name: string;
  scene: Scene;
  takes: SurveyedTake[];
  framing: Framing;
  target: Target;
  /** Told of each share of the work that is done. */
  advance(share: number): void;
}

export type Location = Pick<SheetFrame, 'page' | 'rect' | 'rotated' | 'offset'>;

interface Item {
  frame: SurveyedFrame;
  take: number;
  bytes: number;
}

/** Frames with the same pixels, wherever in the cell they lie. */
interface Picture {
  sprite: Sprite;
  users: { item: Item; sprite: Sprite }[];
}

function mergeIdentical(items: Item[], sprites: Sprite[], store: SharedArrayBuffer, merges: boolean): Picture[] {
  const bytesOf = ({ offset, rect }: Sprite): Buffer => Buffer.from(store, offset, 4 * rect.width * rect.height);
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
  private readonly locations = new Map<string | SurveyedFrame, Location>();
  private readonly items: Item[];
  private readonly options: LayoutOptions;

  constructor(
    private readonly workshop: Workshop,
    private readonly source: SheetSource,
  ) {
    const { settings } = workshop.task;
    const { framing } = source;
    const isGrid = usesGrid(settings, source.target);
    const frames = framesToDraw(source.takes, isGrid);
    const sizes = frames.map(({ frame }) => roomFor(frame, framing, isGrid));
    this.items = frames.map((entry, index) => ({ ...entry, bytes: 4 * sizes[index].width * sizes[index].height }));
    workshop.crew.expect(totalArea(sizes));
    this.options = fitLargestFrame(sizes, framing.view.scale, settings, workshop.warn);
    this.grid = isGrid ? planGrid(frames.length, framing.cell, this.options, settings.columns) : undefined;
  }

  locationOf(frame: SurveyedFrame): Location {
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
      const store = this.workshop.crew.sharedMemory(batch.reduce((sum, { bytes }) => sum + bytes, 0));
      const pictures = mergeIdentical(batch, await timed('draw', () => this.draw(batch)), store, !this.grid);
      const layouts = await timed('pack', () => this.layOut(pictures));
      if (waiting.length > 0 && !this.grid && layouts.length > 1)
        waiting = this.unfinished(layouts, pictures).concat(waiting);
      if (this.pages.length + layouts.length + Number(waiting.length > 0) > mostPages) return false;
      await timed('encode', () => Promise.all(layouts.map((layout) => this.addPage(layout, pictures))));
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
      .sort((first, second) => first.take - second.take || first.frame.time - second.frame.time);
  }

  private async draw(batch: Item[]): Promise<Sprite[]> {
    const { crew, task } = this.workshop;
    const { framing, scene, advance } = this.source;
    const { bleed, premultiply } = task.settings;
    const finish = (bleed && 'bleed') || (premultiply && 'premultiply') || undefined;
    const work: SpriteWork = { camera: { view: framing.view, cell: framing.cell }, trim: !this.grid, finish };
    let end = 0;
    const chunks = inChunks(batch, BYTES_A_TASK, ({ bytes }) => bytes + FRAME_OVERHEAD).map(async (chunk) => {
      const shots = chunk.map(({ frame, bytes }) => {
        end += bytes;
        return { ...shotOf(frame, framing), offset: end - bytes };
      });
      const sprites = await crew.run('drawSprites', { ...work, shots }, scene);
      advance(chunk.length / this.items.length / 2);
      return sprites;
    });
    return (await Promise.all(chunks)).flat();
  }

  private layOut(pictures: Picture[]): PageLayout[] {
    if (this.grid) return layOutGrid(pictures.length, this.source.framing.cell, this.grid, this.options);
    const keepsClips = this.source.target.prefersWholeClips && this.workshop.task.settings.maxPages === undefined;
    return pack(
      pictures.map(({ sprite, users }) => ({ ...sprite.rect, group: keepsClips ? users[0].item.take : undefined })),
      this.options,
    );
  }

  private async addPage({ width, height, spots }: PageLayout, pictures: Picture[]): Promise<void> {
    const { settings } = this.workshop.task;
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
    const bytes = await writePage(this.workshop, image, plan);
    this.bytes += bytes;
    this.source.advance(frames / this.items.length / 2);
  }
}
