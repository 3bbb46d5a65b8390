import type { Playback } from '../pose/playback.js';
import type { Extent } from '../render/view.js';
import type { Rect } from '../rig/geometry.js';
import { type Framing, frameBoxOf } from './framing.js';

/** Which pose a frame shows. */
export interface FrameTime {
  playback: Playback;
  /** Seconds. */
  time: number;
}

/** One frame to draw. */
export interface FrameRequest extends FrameTime {
  /** The part of the cell that the frame can draw on, in pixel space. Absent for an empty frame. */
  box?: Rect;
}

export function requestOf({ playback, time, extent }: FrameTime & { extent?: Extent }, framing: Framing): FrameRequest {
  return { playback, time, box: frameBoxOf(extent, framing) };
}
