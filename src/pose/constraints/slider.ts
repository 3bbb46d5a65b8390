import type { Attachment } from '../../rig/attachments.js';
import type { Clip, Track, ValueTrack } from '../../rig/clips.js';
import { isIk, type SliderConstraint, type SliderValues } from '../../rig/constraints.js';
import { clamp, lerp, modulo } from '../../rig/geometry.js';
import { restValue } from '../../rig/rest.js';
import type { Armature } from '../../rig/rig.js';
import { copyOfBone } from '../../rig/values.js';
import type { Moment } from '../clock.js';
import { hasStarted } from '../keyframes.js';
import { type LocalPose, mutableChannels } from '../local-pose.js';
import type { Skeleton } from '../skeleton.js';
import type { SkinLookup } from '../skin-lookup.js';
import { addDeform, applyTrack, channelValue } from '../tracks.js';
import type { ConstraintStep, StepContext } from './step.js';
import { worldPropertyPositiveAngle } from './world-properties.js';

/** Discrete channels, which take the keyed value at any mix. */
const DISCRETE_CHANNELS = new Set(['attachment', 'inheritMode', 'bend', 'compress', 'stretch']);

/** How a slider's clip is mixed into the pose. */
interface Mixing {
  mix: number;
  additive: boolean;
}

/** Whether an additive slider adds to a constraint's channel, instead of mixing it. */
function isAdditiveChannel({ constraints }: Armature, { target, index, channel }: ValueTrack): boolean {
  if (target !== 'constraints') return false;
  const constraint = constraints[index];
  if (constraint.kind === 'spring') return channel === 'wind' || channel === 'gravity';
  return !isIk(constraint) && channel !== 'spacing';
}

function mixed(
  armature: Armature,
  track: ValueTrack,
  current: number,
  keyed: number,
  { mix, additive }: Mixing,
): number {
  if (DISCRETE_CHANNELS.has(track.channel)) return keyed;
  if (track.target === 'bones') {
    if (additive) return current + mix * (keyed - restValue(armature, track));
    return lerp(track.channel.startsWith('scale') ? Math.abs(current) * Math.sign(keyed) : current, keyed, mix);
  }
  if (additive && isAdditiveChannel(armature, track)) return current + mix * keyed;
  return track.clamped ? clamp(lerp(current, keyed, mix), 0, 1) : lerp(current, keyed, mix);
}

function deformOf(attachment: Attachment | null | undefined): number | undefined {
  if (attachment?.kind === 'flipbook') return deformOf(attachment.frames.find((frame) => frame));
  if (attachment?.kind === 'box') return attachment.outline?.deform;
  return attachment && 'deform' in attachment ? attachment.deform : undefined;
}

/**
 * Resets the frame and the deformation of an attachment that a slider switches to. A deformation that is shared with
 * the previous attachment stays.
 */
function switchAttachment(localPose: LocalPose, before: Attachment | undefined, after: Attachment | undefined): void {
  if (after === before) return;
  if (after?.kind === 'flipbook') localPose.flipbooks.delete(after.track);
  const deform = deformOf(after);
  if (deform !== undefined && deform !== deformOf(before)) localPose.deforms.delete(deform);
}

function mixTrack(skeleton: Skeleton, skinLookup: SkinLookup, track: Track, moment: Moment, mixing: Mixing): void {
  const { armature, localPose } = skeleton;
  if (track.target === 'reset' || !hasStarted<unknown>(track, moment)) return;
  if (track.target === 'order' || track.target === 'flipbook') applyTrack(localPose, track, moment);
  else if (track.target === 'deform') {
    const kept = localPose.deforms.get(track.index)?.map((value) => value * (mixing.additive ? 1 : 1 - mixing.mix));
    localPose.deforms.set(track.index, addDeform(kept, track, moment, mixing.mix));
  } else if (track.target === 'bones') {
    const local = copyOfBone(skeleton.localOf(track.index));
    local[track.channel] = mixed(armature, track, local[track.channel], channelValue(track, moment), mixing);
    skeleton.setLocal(track.index, local);
  } else {
    const { index, channel } = track;
    const values = mutableChannels(localPose, track);
    const before = values[channel];
    values[channel] = mixed(armature, track, before, channelValue(track, moment), mixing);
    if (channel === 'attachment') {
      switchAttachment(localPose, skinLookup.attachment(index, before), skinLookup.attachment(index, values[channel]));
    }
  }
}

/** The time at which the slider samples its clip, in seconds. */
function timeOf(
  skeleton: Skeleton,
  { driver, loops }: SliderConstraint,
  { duration }: Clip,
  keyedTime: number,
): number {
  let time = keyedTime;
  if (driver) {
    const { bone, property, local, from, to, scale } = driver;
    const reading = local
      ? skeleton.localOf(bone)[property]
      : worldPropertyPositiveAngle(skeleton.matrixOf(bone), property);
    time = to + (reading - from) * scale;
  }
  if (loops) return duration > 0 ? modulo(time, duration) : 0;
  return driver ? Math.max(0, time) : time;
}

export function sliderStep(slider: SliderConstraint, { armature, index, skinLookup }: StepContext): ConstraintStep {
  const { driver, additive } = slider;
  const clip = armature.clips[slider.clip];
  return {
    targets: driver ? [driver.bone] : [],
    reads: driver && !driver.local ? [driver.bone] : [],
    moves: slider.bones,
    defersComputing: true,
    apply(skeleton) {
      const { time, mix } = skeleton.localPose.constraints[index] as SliderValues;
      if (mix === 0) return;
      const seconds = timeOf(skeleton, slider, clip, time);
      for (const { clock, tracks } of clip.timelines) {
        const moment = { tick: seconds * clock.rate, pass: 0, finalPass: true, slack: clock.slack ?? 0 };
        for (const track of tracks) mixTrack(skeleton, skinLookup, track, moment, { mix, additive });
      }
    },
  };
}
