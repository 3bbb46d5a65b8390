import { totalArea } from '../../rig/rects.js';
import { framesOf, type Sheet } from '../../sheet/sheet.js';
import { TARGETS } from '../../sheet/targets/list.js';
import type { Target } from '../../sheet/targets/target.js';
import { RigbakeError } from '../../support/errors.js';
import { counted, formatBytes, roundedDown } from '../../support/words.js';
import { backgroundAlpha, framingAt, largestScale } from '../framing.js';
import { frameMeter } from '../meter.js';
import type { Settings } from '../options/options.js';
import { checkNameTemplate, commonName, outputName, type PlannedTake, planShoots, type Shoot } from '../plan.js';
import { type Survey, surveyAll } from '../survey.js';
import type { Baker, Task, Workshop } from '../task.js';
import { Atlas } from './sheet/atlas.js';
import { describeSheet } from './sheet/describe.js';
import { estimatePages, layoutOptions } from './sheet/page-size.js';
import { checkSheetOptions } from './sheet/rules.js';

/** Above this much GPU memory, the summary says how to get a smaller sheet. */
const LARGE_SHEET_BYTES = 256e6;
/** Packing is not monotonic, so frames that fitted before trimming can, rarely, fail to after it. */
const RETRY_SHRINK = 0.98;

/** The takes of each sheet. */
function sheetsOf<Take extends PlannedTake>(takes: Take[], { perClip }: Settings): Take[][] {
  const sheets = new Map<string, Take[]>();
  for (const take of takes) {
    const key = `${take.skinId}/${perClip ? take.id : ''}`;
    sheets.set(key, (sheets.get(key) ?? []).concat(take));
  }
  return [...sheets.values()];
}

function sheetName({ rig, settings }: Task, shoot: Shoot, [take]: PlannedTake[], scale: number): string {
  return outputName(rig.name, settings, { shoot, take, scale, isPerClip: settings.perClip ?? false });
}

/** The largest scale up to `highest` at which each of the survey's sheets has at most `pages`. */
function scaleForPages(survey: Survey, highest: number, pages: number, settings: Settings, target: Target): number {
  const unlimited = {
    ...settings,
    maxPages: pages,
    limits: { ...settings.limits, frameSide: Infinity, totalPixels: Infinity },
  };
  const scale = largestScale(highest, (candidate) => {
    const framing = framingAt(survey.extents, unlimited, candidate);
    return sheetsOf(survey.takes, settings).every((takes) => estimatePages(takes, framing, unlimited, target) <= pages);
  });
  if (scale) return scale;
  throw new RigbakeError(
    `its frames do not fit on ${counted(pages, 'page')} at any scale`,
    'Allow more pages or a larger --max-size, or lower --fps.',
  );
}

function summarise(sheet: Sheet, bytes: number, { note }: Workshop): void {
  const { cell, pages } = sheet;
  const memory = 4 * totalArea(pages);
  const frames = `${counted(framesOf(sheet).length, 'frame')} of ${cell.width}x${cell.height}`;
  const scale = sheet.scale === 1 ? '' : ` at scale ${Number(sheet.scale.toPrecision(4))}`;
  note(
    `${sheet.name}: ${frames}${scale}, ${counted(pages.length, 'page')}, ${formatBytes(bytes)}, ${formatBytes(memory)} of GPU memory`,
  );
  if (memory > LARGE_SHEET_BYTES) {
    const smaller = roundedDown(sheet.scale * Math.sqrt(LARGE_SHEET_BYTES / 4 / memory));
    note(`for a smaller sheet, try --scale ${smaller}, --fit 256x256, --max-pages 4, --fps 15 or --clip <name>`);
  }
}

async function bakeScale(
  workshop: Workshop,
  survey: Survey,
  given: number,
  target: Target,
  advance: (frames: number) => void,
): Promise<Sheet[]> {
  const { task, staging } = workshop;
  const { settings } = task;
  const { maxPages } = settings;
  const wanted = survey.scaleFor(given);
  let scale = maxPages === undefined ? wanted : scaleForPages(survey, wanted, maxPages, settings, target);

  const sheets = sheetsOf(survey.takes, settings);
  const baked: { sheet: Sheet; bytes: number }[] = [];
  while (baked.length < sheets.length) {
    const takes = sheets[baked.length];
    const frames = takes.reduce((sum, take) => sum + take.frames.length, 0);
    const name = sheetName(task, survey.shoot, takes, given);
    const source = {
      name,
      scene: survey.scene,
      takes,
      framing: survey.framing(scale),
      target,
      advance: (share: number) => advance(share * frames),
    };
    const atlas = new Atlas(workshop, source);
    if (await atlas.write(maxPages ?? (target.singlePage ? 1 : Infinity))) {
      baked.push({ sheet: describeSheet(source, atlas, survey.sockets, settings), bytes: atlas.bytes });
    } else if (maxPages === undefined) {
      throw new RigbakeError(
        `its frames need more than one page of ${layoutOptions(settings).maxSize} pixels, but ${target.engine} holds only one`,
        `Use --max-pages 1 (about --scale ${roundedDown(scaleForPages(survey, scale, 1, settings, target))}), --per-clip or a larger --max-size.`,
      );
    } else {
      for (const { pages } of [atlas, ...baked.splice(0).map(({ sheet }) => sheet)])
        for (const { image } of pages) staging.drop(image);
      scale *= RETRY_SHRINK;
    }
  }
  for (const { sheet, bytes } of baked) {
    const files = target.write(sheet);
    summarise(
      sheet,
      files.reduce((sum, { name, text }) => sum + staging.write(name, [text]), bytes),
      workshop,
    );
  }
  return baked.map(({ sheet }) => sheet);
}

async function writePreview({ task, staging, note }: Workshop, sheets: Sheet[], target: Target): Promise<void> {
  const { previewPage } = await import('../../sheet/preview/page.js');
  const title = sheets.length === 1 ? sheets[0].name : commonName(task.rig.name, task.settings);
  staging.write(`${title}.html`, [previewPage(title, sheets, target.rotation)]);
  note(`open ${title}.html to play it`);
}

export async function sheetBaker(settings: Settings): Promise<Baker> {
  const target = await TARGETS[settings.target]();
  checkNameTemplate(settings.name);
  checkSheetOptions(settings, target);
  await backgroundAlpha(settings);
  return {
    async bake(workshop) {
      const surveys = await surveyAll(workshop, planShoots(workshop.loaded.rig, settings));
      const advance = frameMeter(workshop, surveys);
      const sheets: Sheet[] = [];
      for (const survey of surveys) {
        for (const scale of settings.scale) sheets.push(...(await bakeScale(workshop, survey, scale, target, advance)));
      }
      if (settings.preview) await writePreview(workshop, sheets, target);
    },
    claims: (task, { rig }) =>
      planShoots(rig, settings).flatMap((shoot) =>
        sheetsOf(shoot.takes, settings).flatMap((takes) =>
          settings.scale.map((scale) => `${sheetName(task, shoot, takes, scale)}-0.png`),
        ),
      ),
  };
}
