import type { Framing } from '../frames/framing.js';
import type { MeasuredArmature, MeasuredFrame } from '../frames/measured.js';
import { requestOf } from '../frames/request.js';
import type { CallGroup } from '../threads/call-group.js';
import type { FrameLayout } from './encode.js';
import type * as onThread from './on-thread.js';
import { frameBytes } from './yuv.js';

/** Frames are drawn ahead of ffmpeg, but into no more memory than this. */
const AHEAD_BYTES = 2 ** 28;
/** Frames that will come again are kept in no more memory than this; the rest are drawn again. */
const KEPT_BYTES = 2 ** 26;

/** The frames of one video, and how to draw them. */
export interface FrameList {
  setup: MeasuredArmature['setup'];
  frames: MeasuredFrame[];
  framing: Framing;
  layout: FrameLayout;
  /** How often ffmpeg reads them all. */
  passes: number;
}

function repeatedDigests({ frames, passes }: FrameList): string[] {
  const uses = new Map<string, number>();
  for (const { digest } of frames) uses.set(digest, (uses.get(digest) ?? 0) + passes);
  return [...uses].filter(([, count]) => count > 1).map(([digest]) => digest);
}

/**
 * Returns a function that gives all frames in order, once for each pass. They lie in the threads' shared memory, which
 * does not grow with the video's length: a ring of slots, and after it a slot for each frame that is kept.
 */
export function frameSource(threads: CallGroup, list: FrameList, onFrame: () => void): () => AsyncIterable<Uint8Array> {
  const { setup, frames, framing, layout } = list;
  const bytes = frameBytes(layout.pixelFormat, framing.cell);
  const ringSlots = Math.max(1, Math.min(threads.concurrency + 2, Math.floor(AHEAD_BYTES / bytes)));
  const keptDigests = repeatedDigests(list).slice(0, Math.floor(KEPT_BYTES / bytes));
  const keptSlots = new Map(keptDigests.map((digest, index) => [digest, ringSlots + index]));
  const memory = threads.sharedMemory((ringSlots + keptSlots.size) * bytes);
  const call = threads.caller<typeof onThread>();
  const drawings: Promise<void>[] = [];

  const slotOf = (index: number): number => keptSlots.get(frames[index].digest) ?? index % ringSlots;
  const begin = (index: number): void => {
    if (index >= frames.length) return;
    const slot = slotOf(index);
    if (slot >= ringSlots && slot in drawings) return;
    const frame = requestOf(frames[index], framing);
    drawings[slot] = call('drawVideoFrame', { setup, frame, framing, layout, memory, offset: slot * bytes });
  };

  return async function* (): AsyncIterable<Uint8Array> {
    for (let index = 0; index < ringSlots; index++) begin(index);
    for (const index of frames.keys()) {
      await drawings[slotOf(index)];
      yield new Uint8Array(memory.value, slotOf(index) * bytes, bytes);
      begin(index + ringSlots);
      onFrame();
    }
  };
}
