import { outputSizes } from '../options/output-sizes.js';
import type { PosedSocket } from '../pose/draw-list.js';
import type { Playback } from '../pose/playback.js';
import type { Matrix } from '../rig/geometry.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { groupBy, inChunks } from '../support/lists.js';
import { timed } from '../support/timed.js';
import type { Threads } from '../threads/call-group.js';
import type { RigContext } from './context.js';
import { extentsOf, type MeasuredArmature, type MeasuredClip } from './measured.js';
import type * as onThread from './on-thread.js';
import type { ArmaturePlan } from './plan.js';
import { matchNamesOrThrow } from './select.js';

const FRAMES_PER_CALL = 32;

/**
 * Returns a function that names a point attachment. The name becomes `slot/name` if a socket bone, or a point in
 * another slot, has the same name.
 */
function pointAttachmentNamer(points: PosedSocket[], socketBones: string[]): (point: PosedSocket) => string {
  const shared = groupBy(points, ({ name }) => name).filter((all) => all.some(({ slot }) => slot !== all[0].slot));
  const taken = new Set([...socketBones, ...shared.map(([{ name }]) => name)]);
  return ({ name, slot }) => (taken.has(name) ? `${slot}/${name}` : name);
}

/** Poses every frame of an armature on the threads, and finds the bounds of what each frame draws. */
export async function measureArmature(
  { loaded: { rig }, settings }: RigContext,
  { armature, hasSiblings, clips }: ArmaturePlan,
  threads: Threads,
): Promise<MeasuredArmature> {
  const boneNames = rig.armatures[armature].bones.map(({ name }) => name);
  const wanted = (settings.socket ?? []).filter((name) => !hasSiblings || boneNames.includes(name));
  const sockets = matchNamesOrThrow('bone', wanted, boneNames).filter((bone) => boneNames[bone] !== '');
  const socketNames = sockets.map((bone) => boneNames[bone]);
  const setup = threads.sendOnce({ rig, armature, showBones: settings.showBones ?? false, limits: settings.limits });
  const scales = outputSizes(settings).map((size) => size.scale * (size.resolution ?? 1));
  // Under --fit the scale is not known yet, so vector art is measured at the highest resolution.
  const scale = settings.fit ? Infinity : Math.max(...scales);
  const call = threads.caller<typeof onThread>();

  const measure = async (playback: Playback, times: number[]): Promise<onThread.FrameMeasurement[]> => {
    const chunks = inChunks(times, FRAMES_PER_CALL).map((chunk) => {
      const frames = chunk.map((time) => ({ playback, time }));
      return call('measureFrames', { setup, rigId: setup.id, frames, scale, sockets });
    });
    return (await Promise.all(chunks)).flat();
  };
  const measures = await Promise.all(
    clips.map(({ playback, unhiddenPlayback, times }) =>
      Promise.all([measure(playback, times), unhiddenPlayback && measure(unhiddenPlayback, times)]),
    ),
  );

  const allPoints = measures.flatMap(([frames]) => frames.flatMap(({ points }) => points));
  const nameOf = pointAttachmentNamer(allPoints, socketNames);
  const socketsOf = ({ bones, points }: onThread.FrameMeasurement): [string, Matrix][] => [
    ...bones.map((matrix, index): [string, Matrix] => [socketNames[index], matrix]),
    ...points.map((point): [string, Matrix] => [nameOf(point), point.matrix]),
  ];
  const measured = clips.map((clip, index): MeasuredClip => {
    const [shown, unhidden = shown] = measures[index];
    const frames = shown.map((frame, at) => {
      const { extent, digest, boxes } = frame;
      return { playback: clip.playback, time: clip.times[at], extent, digest, boxes, sockets: socketsOf(frame) };
    });
    return { ...clip, frames, extents: unhidden.map(({ extent }) => extent) };
  });
  return { setup, clips: measured };
}

function isEmptiedByHiding({ clips }: MeasuredArmature): boolean {
  return extentsOf(clips).some(Boolean) && !clips.some(({ frames }) => frames.some(({ extent }) => extent));
}

/** Measures every frame of a rig, and tells the user what was chosen. An armature that draws nothing is left out. */
export async function measureRig(
  context: RigContext,
  plans: ArmaturePlan[],
  threads: Threads,
): Promise<MeasuredArmature[]> {
  const { settings, loaded, warn, note } = context;
  const { armatures } = loaded.rig;
  if (armatures.length > 1 && settings.armature === undefined) {
    const [chosen, ...others] = new Set([armatures[plans[0].armature], ...armatures].map(({ name }) => name));
    note(`armature ${quote(chosen)}; --armature chooses among the others: ${quoteAll(others)}`);
  }
  const visible: MeasuredArmature[] = [];
  for (const plan of plans) {
    for (const warning of plan.warnings) warn(warning);
    for (const line of plan.notes) note(line);
    const measured = await timed('measure', () => measureArmature(context, plan, threads));
    if (settings.viewport || extentsOf(measured.clips).some(Boolean)) visible.push(measured);
    else if (plan.hasSiblings) warn(`armature ${quote(armatures[plan.armature].name)} draws nothing, and is left out`);
  }
  if (visible.length === 0) {
    throw new RigbakeError(
      'it draws nothing in the chosen frames',
      'Check --armature, --clip and --skin, or draw its skeleton with --show-bones.',
    );
  }
  if (visible.some(isEmptiedByHiding)) warn('--hide or --only leaves nothing to draw, so every frame is empty');
  return visible;
}
