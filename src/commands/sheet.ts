import type { LoadedRig } from '../formats/load.js';
import { chooseScale, largestScale } from '../frames/cell.js';
import { backgroundAlpha, framingAt } from '../frames/framing.js';
import { measureAll } from '../frames/measure.js';
import type { MeasuredArmature } from '../frames/measured.js';
import { type PlannedClip, planArmatures } from '../frames/plan.js';
import { frameCounter } from '../frames/progress.js';
import type { Settings } from '../options/options.js';
import { type OutputSize, outputSizes } from '../options/output-sizes.js';
import { checkNameTemplates, commonName } from '../output/names.js';
import { totalArea } from '../rig/rects.js';
import { IMAGE_FORMATS } from '../sheet/image-formats.js';
import { framesOf, type Sheet } from '../sheet/sheet.js';
import { TARGETS } from '../sheet/targets/list.js';
import type { Target } from '../sheet/targets/target.js';
import { RigbakeError } from '../support/errors.js';
import { groupBy } from '../support/lists.js';
import { counted, floorToTwoDigits, formatBytes } from '../support/words.js';
import type { BakeOutcome, Baker, CommandContext, Task } from './command.js';
import { Atlas } from './sheet/atlas.js';
import { describeSheet } from './sheet/describe.js';
import { frameNamesOf, pageName, pagePrefix, sheetName } from './sheet/names.js';
import { estimatePages, layoutOptions, sheetFraming } from './sheet/page-size.js';
import { checkSheetOptions, impliedOptions, optionWarnings, usesGrid } from './sheet/rules.js';

/** Above this much GPU memory, the summary says how to get a smaller sheet. */
const LARGE_SHEET_BYTES = 256e6;
/** Packing is not monotonic, so frames that fitted before trimming can, rarely, fail to after it. */
const RETRY_SHRINK = 0.98;

/** The clips of each sheet. */
function sheetsOf<Clip extends PlannedClip>(clips: Clip[], { perClip }: Settings): Clip[][] {
  return groupBy(clips, ({ ids }) => `${ids.skin}/${perClip ? ids.clip : ''}`);
}

/** The largest scale up to `highest` at which each of the armature's sheets has at most `pages`. */
function scaleForPages(
  armature: MeasuredArmature,
  highest: number,
  pages: number,
  settings: Settings,
  target: Target,
): number {
  const unlimited = {
    ...settings,
    maxPages: pages,
    limits: { ...settings.limits, frameSide: Infinity, totalPixels: Infinity },
  };
  const scale = largestScale(highest, (candidate) =>
    sheetsOf(armature.clips, settings).every((clips) => {
      const framing = framingAt(clips[0], unlimited, candidate, settings.resolution?.[0]);
      return estimatePages(clips, sheetFraming(framing, settings, target), unlimited, target) <= pages;
    }),
  );
  if (scale) return scale;
  throw new RigbakeError(
    `its frames do not fit on ${counted(pages, 'page')} at any scale`,
    'Allow more pages or a larger --max-size, or lower --fps.',
  );
}

function summarise(sheet: Sheet, bytes: number, { note, settings }: CommandContext): void {
  const { cell, pages } = sheet;
  const memory = IMAGE_FORMATS[settings.imageFormat].gpuBytes * totalArea(pages);
  const frames = `${counted(framesOf(sheet).length, 'frame')} of ${cell.width}x${cell.height}`;
  const scale = sheet.scale === 1 ? '' : ` at scale ${Number(sheet.scale.toPrecision(4))}`;
  note(
    `${sheet.name}: ${frames}${scale}, ${counted(pages.length, 'page')}, ${formatBytes(bytes)}, ${formatBytes(memory)} of GPU memory`,
  );
  if (memory > LARGE_SHEET_BYTES) {
    const smaller = floorToTwoDigits(
      (sheet.scale / (sheet.resolution ?? 1)) * Math.sqrt(LARGE_SHEET_BYTES / 4 / memory),
    );
    note(`for a smaller sheet, try --scale ${smaller}, --fit 256x256, --max-pages 4, --fps 15 or --clip <name>`);
  }
}

async function bakeScale(
  context: CommandContext,
  armature: MeasuredArmature,
  size: OutputSize,
  target: Target,
  advance: (frames: number) => void,
): Promise<Sheet[]> {
  const { task, settings, staging } = context;
  const { maxPages } = settings;
  const step = usesGrid(settings, target) ? IMAGE_FORMATS[settings.imageFormat].block : 1;
  const wanted = chooseScale(armature.extents, settings, size.scale, step);
  let scale = maxPages === undefined ? wanted : scaleForPages(armature, wanted, maxPages, settings, target);

  const sheets = sheetsOf(armature.clips, settings);
  const baked: { sheet: Sheet; bytes: number }[] = [];
  while (baked.length < sheets.length) {
    const clips = sheets[baked.length];
    const frames = clips.reduce((sum, clip) => sum + clip.frames.length, 0);
    const name = sheetName(task, clips, size);
    const source = {
      name,
      armature,
      clips,
      frameNames: frameNamesOf(task, clips, size),
      size,
      framing: sheetFraming(framingAt(clips[0], settings, scale, size.resolution), settings, target),
      target,
      advance: (share: number) => advance(share * frames),
    };
    const atlas = new Atlas(context, source);
    if (await atlas.write(maxPages ?? (target.singlePage ? 1 : Infinity))) {
      baked.push({ sheet: describeSheet(context, source, atlas), bytes: atlas.bytes });
    } else if (maxPages === undefined) {
      throw new RigbakeError(
        `its frames need more than one page of ${layoutOptions(settings).maxSize} pixels, but ${target.engine} holds only one`,
        `Use --max-pages 1 (about --scale ${floorToTwoDigits(scaleForPages(armature, scale, 1, settings, target))}), --per-clip or a larger --max-size.`,
      );
    } else {
      for (const { pages } of [atlas, ...baked.splice(0).map(({ sheet }) => sheet)])
        for (const { image } of pages) staging.drop(image);
      scale *= RETRY_SHRINK;
    }
  }
  for (const { sheet, bytes } of baked) {
    const misread = sheet.hasFrameTemplate && target.frameNameWarning?.(sheet);
    if (misread) context.warn(misread);
    const files = target.write(sheet);
    summarise(
      sheet,
      files.reduce((sum, { name, text }) => sum + staging.write(name, [text]), bytes),
      context,
    );
  }
  return baked.map(({ sheet }) => sheet);
}

async function writePreview({ task, staging, note }: CommandContext, sheets: Sheet[], target: Target): Promise<void> {
  const { previewPage } = await import('../sheet/preview/page.js');
  const title = sheets.length === 1 ? sheets[0].name : commonName(task.input, task.settings);
  staging.write(`${title}.html`, [previewPage(title, sheets, target.rotation)]);
  note(`open ${title}.html to play it`);
}

async function bakeSheets(context: CommandContext, target: Target): Promise<BakeOutcome> {
  const { rig, settings, warn } = context;
  const sizes = outputSizes(settings);
  for (const warning of optionWarnings(settings, target)) warn(warning);
  const armatures = await measureAll(context, planArmatures(rig, settings));
  const advance = frameCounter(armatures, sizes.length, context.progress);
  const sheets: Sheet[] = [];
  for (const armature of armatures) {
    for (const size of sizes) sheets.push(...(await bakeScale(context, armature, size, target, advance)));
  }
  if (settings.preview) await writePreview(context, sheets, target);
  // A game loads one resolution, so the others may repeat its names.
  const cached = target.sharesFrameCache ? sheets.filter(({ resolution }) => resolution === sizes[0].resolution) : [];
  return {
    series: sheets.map(({ name }) => `${pagePrefix(name, target)}*`),
    frameNames: cached.flatMap(({ clips }) => clips.map(({ frames }) => frames[0].name)),
  };
}

function firstPages(task: Task, { rig }: LoadedRig, target: Target): string[] {
  const { settings } = task;
  const sheets = planArmatures(rig, settings).flatMap((plan) => sheetsOf(plan.clips, settings));
  return sheets.flatMap((clips) =>
    outputSizes(settings).map(
      (size) => pageName({ name: sheetName(task, clips, size), clips, target }, 0, settings.imageFormat).image,
    ),
  );
}

export async function sheetBaker(given: Settings): Promise<Baker> {
  const target = await TARGETS[given.target]();
  checkNameTemplates(given);
  checkSheetOptions(given, target);
  await backgroundAlpha(given);
  const completed = (task: Task): Task => ({
    ...task,
    settings: { ...task.settings, ...impliedOptions(given, target) },
  });
  return {
    bake(context) {
      const task = completed(context.task);
      return bakeSheets({ ...context, task, settings: task.settings }, target);
    },
    claims: (task, loaded) => firstPages(completed(task), loaded, target),
  };
}
