import type { PosedBox } from '../pose/draw-list.js';
import type { RendererSetup } from '../render/renderer.js';
import type { Extent } from '../render/view.js';
import type { Matrix } from '../rig/geometry.js';
import type { SentOnce } from '../threads/sent-once.js';
import type { Extents } from './cell.js';
import type { PlannedClip } from './plan.js';
import type { FrameTime } from './request.js';

/** A frame that is posed but not drawn. All geometry is in rig space. */
export interface MeasuredFrame extends FrameTime {
  /** Absent if the frame draws nothing. */
  extent?: Extent;
  /** A hash of the pose, equal for frames of one rig that draw the same pixels. */
  digest: string;
  /** Names and world matrices: first the bones that --socket names, then the frame's visible point attachments. */
  sockets: [string, Matrix][];
  boxes: PosedBox[];
}

export interface MeasuredClip extends PlannedClip {
  frames: MeasuredFrame[];
  /** The extents that its frames would have with no slot hidden. They decide the scale and the cell. */
  extents: Extents;
}

/** An armature whose frames have all been posed and measured. */
export interface MeasuredArmature {
  /** What a thread needs to draw the armature. */
  setup: SentOnce<RendererSetup>;
  clips: MeasuredClip[];
}

export function extentsOf(clips: readonly MeasuredClip[]): Extents {
  return clips.flatMap(({ extents }) => extents);
}
