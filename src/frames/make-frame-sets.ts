// The one stage that decides the scale, the cell and the palette of every frame.

import { outputSizes } from '../options/output-sizes.js';
import { roundUpTo } from '../rig/geometry.js';
import { RigbakeError, withFile } from '../support/errors.js';
import { enforce } from '../support/limits.js';
import { groupBy } from '../support/lists.js';
import type { Threads } from '../threads/call-group.js';
import { cellOf, chooseScale, croppingWarning, largestScale, viewOf, viewportShift } from './cell.js';
import type { ColorLimits } from './colors/limits.js';
import type { RigContext } from './context.js';
import type { FrameRules, FrameSet, ScaleBudget } from './frame-set.js';
import { measureRig } from './measure.js';
import { extentsOf, type MeasuredArmature, type MeasuredClip } from './measured.js';
import type { ArmaturePlan } from './plan.js';

const SIZE_LIMIT_ADVICE = 'Use a smaller --scale or a --viewport, look for a stray key';

type UnscaledFrameSet = Omit<FrameSet, 'scale' | 'framing' | 'unpaddedCell'>;

function atScale(frames: UnscaledFrameSet, scale: number, colors: ColorLimits | undefined): FrameSet {
  const { settings, cellExtents, size, rules } = frames;
  const { cellAlignment = 1, matte } = rules;
  const resolution = size.resolution ?? 1;
  const unpaddedCell = cellOf(cellExtents, settings, scale, resolution);
  const [width, height] = [unpaddedCell.width, unpaddedCell.height].map((side) => roundUpTo(side, cellAlignment));
  const view = { ...viewOf(settings, scale * resolution), shift: viewportShift(settings, scale, resolution) };
  const backgrounds = matte === undefined ? view.backgrounds : [matte, ...view.backgrounds];
  const framing = { view: { ...view, backgrounds }, cell: { ...unpaddedCell, width, height }, colors };
  return { ...frames, scale, framing, unpaddedCell };
}

/** A FrameSet for each size and each set of skins and, under --cell clip, for each clip. */
function armatureFrameSets(
  { input, settings }: RigContext,
  { setup, clips: all }: MeasuredArmature,
  rules: FrameRules,
  colors?: ColorLimits,
): FrameSet[] {
  const cellKey = ({ name }: MeasuredClip): string => (settings.cell === 'clip' && !rules.sharesCell ? name : '');
  const extentsByCell = new Map(groupBy(all, cellKey).map((clips) => [cellKey(clips[0]), extentsOf(clips)]));
  const groups = groupBy(all, (clip) => `${clip.ids.skin}/${cellKey(clip)}`);
  return outputSizes(settings).flatMap((size) => {
    const scale = chooseScale(extentsOf(all), settings, size.scale, rules.cellAlignment);
    return groups.map((clips) => {
      const cellExtents = extentsByCell.get(cellKey(clips[0])) ?? [];
      return atScale({ input, settings, setup, clips, size, cellExtents, rules }, scale, colors);
    });
  });
}

function enforceLimits({ settings, unpaddedCell: { width, height }, cellExtents }: FrameSet): void {
  const { limits, loops, supersample = 1 } = settings;
  enforce(limits, 'frameSide', Math.max(width, height) * supersample, SIZE_LIMIT_ADVICE);
  enforce(limits, 'totalPixels', cellExtents.length * loops * width * height * supersample ** 2, SIZE_LIMIT_ADVICE);
}

/** The FrameSets of a measured rig, at the scales that its settings ask for. Their size is not checked yet. */
async function rigFrameSets(
  context: RigContext,
  armatures: MeasuredArmature[],
  threads: Threads,
  rules: FrameRules,
): Promise<FrameSet[]> {
  const { settings, warn } = context;
  // The palette and the warnings come from frames without a format's rules, so they are the same in every format.
  const plainFrames = (colors?: ColorLimits): FrameSet[] =>
    armatures.flatMap((armature) => armatureFrameSets(context, armature, {}, colors));
  const largest = Math.max(...settings.scale);
  for (const { cellExtents, scale, size } of settings.size ? plainFrames() : []) {
    const warning = size.scale === largest && croppingWarning(cellExtents, settings, scale);
    if (warning) warn(warning);
  }
  let colors: ColorLimits | undefined;
  if ((settings.colors ?? settings.palette ?? settings.alphaCutoff) !== undefined) {
    const { chooseColors } = await import('./colors/choose.js');
    colors = await chooseColors(context, threads, (limits) => checkedAgainstLimits(plainFrames(limits)));
  }
  return armatures.flatMap((armature) => armatureFrameSets(context, armature, rules, colors));
}

function checkedAgainstLimits(frameSets: FrameSet[]): FrameSet[] {
  frameSets.forEach(enforceLimits);
  return frameSets;
}

/** The FrameSets of one armature that is already measured. */
export async function frameSetsOf(
  context: RigContext,
  armature: MeasuredArmature,
  threads: Threads,
): Promise<FrameSet[]> {
  return checkedAgainstLimits(await rigFrameSets(context, [armature], threads, {}));
}

/** Measures each rig's planned frames, and returns the finished FrameSets of all the rigs, in order. */
export async function makeFrameSets(
  { rigs, threads }: { rigs: RigContext[]; threads: Threads },
  plan: (rig: RigContext) => ArmaturePlan[],
  rules: FrameRules = {},
  budget?: ScaleBudget,
): Promise<FrameSet[]> {
  const frameSets: FrameSet[] = [];
  for (const rig of rigs) {
    try {
      const armatures = await measureRig(rig, plan(rig), threads);
      frameSets.push(...(await rigFrameSets(rig, armatures, threads, rules)));
    } catch (error) {
      throw error instanceof RigbakeError ? withFile(error, rig.input.file) : error;
    }
  }
  return checkedAgainstLimits(budget ? budget.groupsOf(frameSets).flatMap((group) => budget.fit(group)) : frameSets);
}

/** Rescales the FrameSets so that the first is at `scale`. The others keep their ratio to the first. */
export function rescaled(frameSets: FrameSet[], scale: number): FrameSet[] {
  return frameSets.map((set) => atScale(set, scale * (set.scale / frameSets[0].scale), set.framing.colors));
}

/** Scales the FrameSets down as little as needed for `fits` to accept them. Undefined if no scale fits. */
export function shrunkToFit(frameSets: FrameSet[], fits: (candidates: FrameSet[]) => boolean): FrameSet[] | undefined {
  const scale = largestScale(frameSets[0].scale, (candidate) => fits(rescaled(frameSets, candidate)));
  return scale ? rescaled(frameSets, scale) : undefined;
}
