import type { Settings } from '../options/options.js';
import type { RendererSetup } from '../render/renderer.js';
import type { Extent } from '../render/view.js';
import type { Rig } from '../rig/rig.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { inChunks } from '../support/lists.js';
import { timed } from '../support/timed.js';
import type { CallGroup } from '../threads/call-group.js';
import type { SentOnce } from '../threads/sent-once.js';
import type * as onThread from './on-thread.js';
import type { ArmaturePlan, PlannedClip } from './plan.js';
import type { FrameTime } from './request.js';
import { choose } from './select.js';

const FRAMES_A_CALL = 32;

export interface MeasureContext {
  rig: Rig;
  settings: Settings;
  threads: CallGroup;
  warn(message: string): void;
  /** A line about the result. */
  note(message: string): void;
}

export type MeasuredFrame = FrameTime & onThread.FrameMeasures;

export interface MeasuredClip extends PlannedClip {
  frames: MeasuredFrame[];
}

/** An armature whose frames have all been posed and measured, but not drawn. */
export interface MeasuredArmature {
  /** What threads need to draw it. */
  setup: SentOnce<RendererSetup>;
  clips: MeasuredClip[];
  /** Of all its frames; they decide its cell. */
  extents: (Extent | undefined)[];
  /** The names of the bones in each frame's `sockets`. */
  sockets: string[];
}

async function measureArmature(
  { rig, settings, threads }: MeasureContext,
  plan: ArmaturePlan,
): Promise<MeasuredArmature> {
  const { armature, hasSiblings } = plan;
  const boneNames = rig.armatures[armature].bones.map(({ name }) => name);
  const wanted = (settings.socket ?? []).filter((name) => !hasSiblings || boneNames.includes(name));
  const sockets = choose('bone', wanted, boneNames).filter((bone) => boneNames[bone] !== '');
  const setup = threads.sendOnce({ rig, armature, showBones: settings.showBones ?? false, limits: settings.limits });
  // Under --fit the scale is not known yet, so vector art is measured as finely as it can be.
  const scale = settings.fit ? Infinity : Math.max(...settings.scale);
  const call = threads.caller<typeof onThread>();
  const measureClip = async (clip: PlannedClip): Promise<MeasuredClip> => {
    const all = clip.times.map((time) => ({ playback: clip.playback, time }));
    const measures = await Promise.all(
      inChunks(all, FRAMES_A_CALL).map((frames) => call('measureFrames', { setup, frames, scale, sockets })),
    );
    return { ...clip, frames: measures.flat().map((frame, index) => ({ ...all[index], ...frame })) };
  };
  const clips = await Promise.all(plan.clips.map(measureClip));
  const extents = clips.flatMap(({ frames }) => frames.map(({ extent }) => extent));
  return { setup, clips, extents, sockets: sockets.map((bone) => boneNames[bone]) };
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
    const measured = await timed('measure', () => measureArmature(context, plan));
    if (settings.viewport || measured.extents.some(Boolean)) visible.push(measured);
    else if (plan.hasSiblings) warn(`armature ${quote(armatures[plan.armature].name)} draws nothing, and is left out`);
  }
  if (visible.length > 0) return visible;
  throw new RigbakeError(
    'it draws nothing in the chosen frames',
    'Check --armature, --clip and --skin, or draw its skeleton with --show-bones.',
  );
}
