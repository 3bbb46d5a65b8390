import type { RigContext } from '../frames/context.js';
import { backgroundAlpha } from '../frames/framing.js';
import { makeFrameSets } from '../frames/make-frame-sets.js';
import { type ArmaturePlan, planFrames } from '../frames/plan.js';
import type { Settings } from '../options/options.js';
import { checkNameTemplates, refuseRepeatedFrameNames } from '../output/names.js';
import { allFileNames, seriesOf } from '../png-frames/names.js';
import { writePngFrames } from '../png-frames/write.js';
import type { BakeOutcome, Baker, CommandContext } from './command.js';

function planDistinctFrames(rig: RigContext): ArmaturePlan[] {
  const plans = planFrames(rig.loaded.rig, rig.settings);
  if (rig.settings.frameName !== undefined) refuseRepeatedFrameNames(allFileNames(rig, plans));
  return plans;
}

async function bake(context: CommandContext): Promise<BakeOutcome> {
  const frameSets = await makeFrameSets(context, planDistinctFrames);
  await writePngFrames(context, frameSets);
  return { series: frameSets.flatMap((set) => set.clips.flatMap((clip) => seriesOf(set, clip, set.size))) };
}

export async function framesBaker(settings: Settings): Promise<Baker> {
  checkNameTemplates(settings);
  await backgroundAlpha(settings);
  return {
    bake,
    claims: ({ rigs }) => rigs.flatMap((rig) => allFileNames(rig, planFrames(rig.loaded.rig, rig.settings))),
  };
}
