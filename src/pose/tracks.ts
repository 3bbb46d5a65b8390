import type { Deformation, DeformTrack, FlipbookTrack, Track, ValueTrack } from '../rig/clips.js';
import { clamp, wrapAngle } from '../rig/geometry.js';
import type { Moment } from './clock.js';
import { reorder } from './draw-order.js';
import { allocateFloats } from './float-pool.js';
import { countUpTo, hasStarted, keyIndexAt, keySpanAt, valueAt } from './keyframes.js';
import { type LocalPose, mutableChannels } from './local-pose.js';

/** The track's value at a time, after its rounding, clamping or angle wrapping. */
export function channelValue(track: ValueTrack, moment: Moment): number {
  const value = valueAt(track, moment);
  if (track.round) return track.round === 'nearest' ? Math.floor(value + 0.5) : Math.trunc(value);
  if (track.clamped) return clamp(value, 0, 1);
  if (track.wrapsAround === undefined || keyIndexAt(track, moment) === track.keys.length - 1) return value;
  return track.wrapsAround + wrapAngle(value - track.wrapsAround);
}

function addDeformation(total: Float64Array, { start, values }: Deformation, weight: number): void {
  if (weight !== 0) for (let i = 0; i < values.length; i++) total[start + i] += values[i] * weight;
}

/** Adds the track's weighted vertex offsets to `before`. Returns `before`, or a longer copy if it is too short. */
export function addDeform(
  before: Float64Array | undefined,
  track: DeformTrack,
  moment: Moment,
  weight: number,
): Float64Array {
  const { from, to, amount } = keySpanAt(track, moment);
  const length = Math.max(from.value.start + from.value.values.length, to.value.start + to.value.values.length);
  const total = before && before.length >= length ? before : allocateFloats(length);
  if (before && total !== before) total.set(before);
  addDeformation(total, from.value, weight * (1 - amount));
  addDeformation(total, to.value, weight * amount);
  return total;
}

/** The frame at `step` when `count` frames play forwards and backwards, repeatedly. */
function pingPong(step: number, count: number): number {
  const phase = count > 1 ? step % (2 * count - 2) : 0;
  return phase < count ? phase : 2 * count - 2 - phase;
}

function flipbookFrame(track: FlipbookTrack, moment: Moment): number {
  const { tick, value } = keySpanAt(track, moment).from;
  const { mode, firstFrame, ticksPerFrame } = value;
  const { count } = track;
  const step = firstFrame + (ticksPerFrame > 0 ? Math.floor((moment.tick + moment.slack - tick) / ticksPerFrame) : 0);
  switch (mode) {
    case 'hold':
      return firstFrame;
    case 'once':
      return Math.min(step, count - 1);
    case 'loop':
      return step % count;
    case 'pingpong':
      return pingPong(step, count);
    case 'onceReverse':
      return Math.max(count - 1 - step, 0);
    case 'loopReverse':
      return count - 1 - (step % count);
    case 'pingpongReverse':
      return pingPong(step + count - 1, count);
  }
}

/** Writes the track's value at a time into the local pose. */
export function applyTrack(localPose: LocalPose, track: Track, moment: Moment): void {
  if (!hasStarted<unknown>(track, moment)) return;
  switch (track.target) {
    case 'order':
      reorder(localPose, keySpanAt(track, moment).from.value, track.folder);
      break;
    case 'deform':
      localPose.deforms.set(track.index, addDeform(undefined, track, moment, 1));
      break;
    case 'flipbook':
      localPose.flipbooks.set(track.index, flipbookFrame(track, moment));
      break;
    case 'reset': {
      const passed = moment.pass * track.keys.length + countUpTo(track.keys, moment.tick + moment.slack);
      localPose.resets.set(track.index, (localPose.resets.get(track.index) ?? 0) + passed);
      break;
    }
    default:
      mutableChannels(localPose, track)[track.channel] = channelValue(track, moment);
  }
}
