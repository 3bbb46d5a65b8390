import type { Playback } from '../pose/playback.js';
import type { Extent } from '../render/view.js';
import type { Rect } from '../rig/geometry.js';
import { boxOf, type Framing } from './framing.js';

/** Which pose a frame shows. */
export interface FrameTime {
  playback: Playback;
  /** Seconds. */
  time: number;
}

/** One frame to draw. */
export interface FrameRequest extends FrameTime {
  /** The pixels that it can touch; absent if it is empty. */
  box?: Rect;
}

export function requestOf({ playback, time, extent }: FrameTime & { extent?: Extent }, framing: Framing): FrameRequest {
  return { playback, time, box: boxOf(extent, framing) };
}
