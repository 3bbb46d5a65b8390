import type { RigContext } from '../frames/context.js';
import { backgroundAlpha } from '../frames/framing.js';
import { makeFrameSets } from '../frames/make-frame-sets.js';
import { type ArmaturePlan, planFrames } from '../frames/plan.js';
import type { Settings } from '../options/options.js';
import { checkNameTemplates } from '../output/names.js';
import { pageBudget } from '../sheet/budget.js';
import { firstPageNames, pageSeries } from '../sheet/names.js';
import { checkSheetOptions, frameRulesOf, impliedOptions, optionWarnings, refuseCombining } from '../sheet/rules.js';
import type { Sheet } from '../sheet/sheet.js';
import { TARGETS } from '../sheet/targets/list.js';
import type { Target } from '../sheet/targets/target.js';
import { writeSheets } from '../sheet/write.js';
import type { BakeOutcome, Baker, CommandContext } from './command.js';

function plan({ loaded, settings }: RigContext): ArmaturePlan[] {
  return planFrames(loaded.rig, settings);
}

/**
 * The name of each clip's first frame, at the first resolution only. A game loads one resolution, so names may repeat
 * between resolutions.
 */
function firstFrameNames(sheets: Sheet[]): string[] {
  const loadedTogether = sheets.filter(({ resolution }) => resolution === sheets[0].resolution);
  return loadedTogether.flatMap(({ clips }) => clips.map(({ frames }) => frames[0].name));
}

async function bake(context: CommandContext, target: Target): Promise<BakeOutcome> {
  const { settings, task, warn } = context;
  const output = { settings, target, combinedName: task.combinedName };
  if (task.combinedName !== undefined) refuseCombining(settings, target);
  for (const warning of optionWarnings(settings, target)) warn(warning);
  const frameSets = await makeFrameSets(context, plan, frameRulesOf(settings, target), pageBudget(output));
  const sheets = await writeSheets({ ...context, ...output }, frameSets);
  return { series: pageSeries(sheets), frameNames: target.sharesFrameCache ? firstFrameNames(sheets) : [] };
}

export async function sheetBaker(given: Settings): Promise<Baker> {
  const target = await TARGETS[given.target]();
  checkNameTemplates(given);
  checkSheetOptions(given, target);
  await backgroundAlpha(given);
  const implied = impliedOptions(given, target);
  const settings = { ...given, ...implied };
  const withImpliedOptions = (rig: RigContext): RigContext => ({ ...rig, settings: { ...rig.settings, ...implied } });
  return {
    bake: (context) => bake({ ...context, settings, rigs: context.rigs.map(withImpliedOptions) }, target),
    claims: ({ task: { combinedName }, rigs }) =>
      rigs.map(withImpliedOptions).flatMap((rig) => firstPageNames({ settings, target, combinedName }, rig, plan(rig))),
  };
}
