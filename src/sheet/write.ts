import { countFrames, type FrameSet } from '../frames/frame-set.js';
import { rescaled } from '../frames/make-frame-sets.js';
import { frameCounter } from '../frames/progress.js';
import { commonName } from '../output/names.js';
import { totalArea } from '../rig/rects.js';
import { RigbakeError } from '../support/errors.js';
import { counted, floorToTwoDigits, formatBytes } from '../support/words.js';
import { AtlasBuilder } from './atlas-builder.js';
import { fitOnPages } from './budget.js';
import { describeSheet } from './describe.js';
import { IMAGE_FORMATS } from './image-formats.js';
import { frameNamesOf } from './names.js';
import type { SheetContext } from './output.js';
import { layoutOptions } from './page-size.js';
import { pageSetsOf, scaleGroupsOf } from './plan.js';
import { framesOf, type Sheet } from './sheet.js';

/** Above this much GPU memory, the summary says how to get a smaller sheet. */
const LARGE_SHEET_BYTES = 256e6;
/**
 * Packing is not monotonic: frames that fitted before trimming can, rarely, fail to fit after it. The bake is then
 * retried at this fraction of the scale.
 */
const RETRY_SCALE_FACTOR = 0.98;

/** Pages that have been written. */
interface WrittenPages {
  name: string;
  /** One for each FrameSet on the pages. */
  sheets: Sheet[];
  bytes: number;
}

function summarise({ note, settings }: SheetContext, { name, sheets, bytes }: WrittenPages): void {
  const [{ pages, scale, resolution = 1 }] = sheets;
  const memory = IMAGE_FORMATS[settings.imageFormat].gpuBytesPerPixel * totalArea(pages);
  const contents = sheets.map((sheet) => {
    const frames = `${counted(framesOf(sheet).length, 'frame')} of ${sheet.cell.width}x${sheet.cell.height}`;
    return sheet.scale === 1 ? frames : `${frames} at scale ${Number(sheet.scale.toPrecision(4))}`;
  });
  const sizes = `${counted(pages.length, 'page')}, ${formatBytes(bytes)}, ${formatBytes(memory)} of GPU memory`;
  note(`${name}: ${contents.join(', ')}, ${sizes}`);
  if (memory > LARGE_SHEET_BYTES) {
    const smaller = floorToTwoDigits((scale / resolution) * Math.sqrt(LARGE_SHEET_BYTES / 4 / memory));
    note(`for a smaller sheet, try --scale ${smaller}, --fit 256x256, --max-pages 4, --fps 15 or --clip <name>`);
  }
}

/** If any sheet of the group needs more pages than it may have, none is written and the result is undefined. */
async function tryWritePages(
  context: SheetContext,
  group: FrameSet[],
  advance: (frames: number) => void,
): Promise<WrittenPages[] | undefined> {
  const { settings, target, staging } = context;
  const written: WrittenPages[] = [];
  for (const pageSet of pageSetsOf(context, group)) {
    const { name, frameSets } = pageSet;
    const frameNames = frameNamesOf(frameSets);
    const frames = countFrames(frameSets.flatMap(({ clips }) => clips));
    const atlas = new AtlasBuilder(context, pageSet, (share) => advance(share * frames));
    if (!(await atlas.write(settings.maxPages ?? (target.singlePage ? 1 : Infinity)))) {
      for (const { pages } of [atlas, ...written.map(({ sheets }) => sheets[0])])
        for (const { image } of pages) staging.drop(image);
      return undefined;
    }
    const sheets = frameSets.map((frameSet, index) => describeSheet(settings, frameSet, frameNames[index], atlas));
    written.push({ name, sheets, bytes: atlas.bytes });
  }
  return written;
}

async function writePages(
  context: SheetContext,
  group: FrameSet[],
  advance: (frames: number) => void,
): Promise<WrittenPages[]> {
  const { settings, target } = context;
  const written = await tryWritePages(context, group, advance);
  if (written) return written;
  if (settings.maxPages !== undefined)
    return writePages(context, rescaled(group, group[0].scale * RETRY_SCALE_FACTOR), advance);
  throw new RigbakeError(
    `its frames need more than one page of ${layoutOptions(settings).maxSize} pixels, but ${target.engine} holds only one`,
    `Use --max-pages 1 (about --scale ${floorToTwoDigits(fitOnPages(context, group, 1)[0].scale)}), --per-clip or a larger --max-size.`,
  );
}

function writeMetadata(context: SheetContext, written: WrittenPages): void {
  const { target, combinedName, staging, warn } = context;
  const { sheets } = written;
  for (const sheet of sheets) {
    const warning = sheet.hasFrameTemplate && target.frameNameWarning?.(sheet);
    if (warning) warn(warning);
  }
  const files = (combinedName !== undefined && target.writeCombined?.(sheets)) || target.write(sheets[0]);
  const bytes = files.reduce((sum, { name, text }) => sum + staging.write(name, [text]), written.bytes);
  summarise(context, { ...written, bytes });
}

async function writePreview(context: SheetContext, sheets: Sheet[], first: FrameSet): Promise<void> {
  const { previewPage } = await import('./preview/page.js');
  const title = context.combinedName ?? (sheets.length === 1 ? sheets[0].name : commonName(first));
  context.staging.write(`${title}.html`, [previewPage(title, sheets, context.target.rotation)]);
  context.note(`open ${title}.html to play it`);
}

/** Draws and packs the FrameSets, and writes their pages, their metadata and any preview. */
export async function writeSheets(context: SheetContext, frameSets: FrameSet[]): Promise<Sheet[]> {
  const advance = frameCounter(frameSets, context.progress);
  const sheets: Sheet[] = [];
  for (const group of scaleGroupsOf(context, frameSets)) {
    for (const written of await writePages(context, group, advance)) {
      writeMetadata(context, written);
      sheets.push(...written.sheets);
    }
  }
  if (context.settings.preview) await writePreview(context, sheets, frameSets[0]);
  return sheets;
}
