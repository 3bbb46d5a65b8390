import { outputSizes } from '../options/output-sizes.js';
import type { Playback } from '../pose/playback.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { inChunks } from '../support/lists.js';
import { timed } from '../support/timed.js';
import { chooseScale, croppingWarning, type Extents } from './cell.js';
import type { MeasureContext, MeasuredArmature, MeasuredFrame } from './measured.js';
import type * as onThread from './on-thread.js';
import type { ArmaturePlan, PlannedClip } from './plan.js';
import { choose } from './select.js';

const FRAMES_A_CALL = 32;

/** Poses every frame of an armature on the threads, and bounds its ink. */
export async function measureArmature(context: MeasureContext, plan: ArmaturePlan): Promise<MeasuredArmature> {
  const { rig, settings, threads } = context;
  const { armature, hasSiblings } = plan;
  const boneNames = rig.armatures[armature].bones.map(({ name }) => name);
  const wanted = (settings.socket ?? []).filter((name) => !hasSiblings || boneNames.includes(name));
  const sockets = choose('bone', wanted, boneNames).filter((bone) => boneNames[bone] !== '');
  const setup = threads.sendOnce({ rig, armature, showBones: settings.showBones ?? false, limits: settings.limits });
  const scales = outputSizes(settings).map((size) => size.scale * (size.resolution ?? 1));
  // Under --fit the scale is not known yet, so vector art is measured as finely as it can be.
  const scale = settings.fit ? Infinity : Math.max(...scales);
  const call = threads.caller<typeof onThread>();

  const measure = async (playback: Playback, times: number[]): Promise<MeasuredFrame[]> => {
    const all = times.map((time) => ({ playback, time }));
    const measures = await Promise.all(
      inChunks(all, FRAMES_A_CALL).map((frames) => call('measureFrames', { setup, frames, scale, sockets })),
    );
    return measures.flat().map((frame, index) => ({ ...all[index], ...frame }));
  };
  const measureClip = async (clip: PlannedClip): Promise<{ frames: MeasuredFrame[]; whole: Extents }> => {
    const { playback, unhidden, times } = clip;
    const [frames, whole = frames] = await Promise.all([
      measure(playback, times),
      unhidden && measure(unhidden, times),
    ]);
    return { frames, whole: whole.map(({ extent }) => extent) };
  };

  const measured = await Promise.all(plan.clips.map(measureClip));
  const extents = measured.flatMap(({ whole }) => whole);
  const inAllSkins = ({ name }: PlannedClip): Extents =>
    measured.flatMap(({ whole }, index) => (plan.clips[index].name === name ? whole : []));
  const clips = plan.clips.map((clip, index) => ({
    ...clip,
    frames: measured[index].frames,
    cellExtents: settings.cell === 'clip' ? inAllSkins(clip) : extents,
  }));
  return { setup, clips, extents, sockets: sockets.map((bone) => boneNames[bone]) };
}

/** Gives every clip the rig's one palette and alpha cutoff, if the settings ask for either. */
export async function limitColors(context: MeasureContext, armatures: MeasuredArmature[]): Promise<void> {
  const { colors, palette, alphaCutoff } = context.settings;
  if ((colors ?? palette ?? alphaCutoff) === undefined) return;
  const limits = await (await import('./colors/choose.js')).chooseColors(context, armatures);
  for (const clip of armatures.flatMap(({ clips }) => clips)) clip.colors = limits;
}

function warnOfLostArt({ clips, extents }: MeasuredArmature, { settings, warn }: MeasureContext): void {
  if (extents.some(Boolean) && !clips.some(({ frames }) => frames.some(({ extent }) => extent)))
    warn('--hide or --only leaves nothing to draw, so every frame is empty');
  if (!settings.size) return;
  const scale = chooseScale(extents, settings, Math.max(...settings.scale));
  for (const shared of new Set(clips.map(({ cellExtents }) => cellExtents))) {
    const warning = croppingWarning(shared, settings, scale);
    if (warning) warn(warning);
  }
}

/** Measures every frame, and tells the user what was chosen. An armature that draws nothing is left out. */
export async function measureAll(context: MeasureContext, plans: ArmaturePlan[]): Promise<MeasuredArmature[]> {
  const { settings, rig, warn, note } = context;
  const { armatures } = rig;
  if (armatures.length > 1 && settings.armature === undefined) {
    const [chosen, ...others] = new Set([armatures[plans[0].armature], ...armatures].map(({ name }) => name));
    note(`armature ${quote(chosen)}; --armature chooses among the others: ${quoteAll(others)}`);
  }
  const visible: MeasuredArmature[] = [];
  for (const plan of plans) {
    for (const warning of plan.warnings) warn(warning);
    for (const line of plan.notes) note(line);
    const measured = await timed('measure', () => measureArmature(context, plan));
    if (settings.viewport || measured.extents.some(Boolean)) visible.push(measured);
    else if (plan.hasSiblings) warn(`armature ${quote(armatures[plan.armature].name)} draws nothing, and is left out`);
  }
  if (visible.length === 0) {
    throw new RigbakeError(
      'it draws nothing in the chosen frames',
      'Check --armature, --clip and --skin, or draw its skeleton with --show-bones.',
    );
  }
  for (const armature of visible) warnOfLostArt(armature, context);
  await limitColors(context, visible);
  return visible;
}
