import type { LoadedRig } from '../formats/load.js';
import type { Settings } from '../options/options.js';
import type { RendererSetup } from '../render/renderer.js';
import type { Rig } from '../rig/rig.js';
import type { Threads } from '../threads/call-group.js';
import type { SentOnce } from '../threads/sent-once.js';
import type { Extents } from './cell.js';
import type { Framed } from './framing.js';
import type { FrameMeasures } from './on-thread.js';
import type { PlannedClip } from './plan.js';
import type { FrameTime } from './request.js';

export interface MeasureContext {
  loaded: LoadedRig;
  rig: Rig;
  settings: Settings;
  threads: Threads;
  warn(message: string): void;
  /** A line about the result. */
  note(message: string): void;
}

export type MeasuredFrame = FrameTime & FrameMeasures;

export interface MeasuredClip extends PlannedClip, Framed {
  frames: MeasuredFrame[];
}

/** An armature whose frames have all been posed and measured, but not drawn. */
export interface MeasuredArmature {
  /** What threads need to draw it. */
  setup: SentOnce<RendererSetup>;
  clips: MeasuredClip[];
  /** Of all its frames, with no slot hidden; they decide its scale. */
  extents: Extents;
  /** The names of the bones in each frame's `sockets`. */
  sockets: string[];
}
