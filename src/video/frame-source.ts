import type { Framing } from '../frames/framing.js';
import type { MeasuredArmature, MeasuredFrame } from '../frames/measured.js';
import { requestOf } from '../frames/request.js';
import type { CallGroup } from '../threads/call-group.js';
import type { FrameLayout } from './encode.js';
import type * as onThread from './on-thread.js';
import { frameBytes } from './yuv.js';

/** The memory limit for frames that are drawn ahead of ffmpeg. */
const MAX_LOOKAHEAD_BYTES = 2 ** 28;
/** The memory limit for caching frames that repeat. Frames that do not fit are drawn again. */
const MAX_CACHE_BYTES = 2 ** 26;

/** The frames of one video, and how to draw them. */
export interface FrameList {
  setup: MeasuredArmature['setup'];
  frames: MeasuredFrame[];
  framing: Framing;
  layout: FrameLayout;
  /** How many times ffmpeg reads the whole list. */
  passes: number;
}

function repeatedDigests({ frames, passes }: FrameList): string[] {
  const readCounts = new Map<string, number>();
  for (const { digest } of frames) readCounts.set(digest, (readCounts.get(digest) ?? 0) + passes);
  return [...readCounts].filter(([, count]) => count > 1).map(([digest]) => digest);
}

/**
 * Returns a function that yields all frames in order; call it once for each pass. The frames are views of shared
 * memory, whose size does not grow with the video's length. It holds a ring buffer, followed by a slot for each cached
 * frame.
 */
export function frameSource(threads: CallGroup, list: FrameList, onFrame: () => void): () => AsyncIterable<Uint8Array> {
  const { setup, frames, framing, layout } = list;
  const bytes = frameBytes(layout.pixelFormat, framing.cell);
  const ringSlots = Math.max(1, Math.min(threads.concurrency + 2, Math.floor(MAX_LOOKAHEAD_BYTES / bytes)));
  const cachedDigests = repeatedDigests(list).slice(0, Math.floor(MAX_CACHE_BYTES / bytes));
  const cacheSlots = new Map(cachedDigests.map((digest, index) => [digest, ringSlots + index]));
  const memory = threads.sharedMemory((ringSlots + cacheSlots.size) * bytes);
  const call = threads.caller<typeof onThread>();
  const slotDraws: Promise<void>[] = [];

  const slotOf = (index: number): number => cacheSlots.get(frames[index].digest) ?? index % ringSlots;
  const startDraw = (index: number): void => {
    if (index >= frames.length) return;
    const slot = slotOf(index);
    if (slot >= ringSlots && slot in slotDraws) return;
    const frame = requestOf(frames[index], framing);
    slotDraws[slot] = call('drawVideoFrame', { setup, frame, framing, layout, memory, offset: slot * bytes });
  };

  return async function* (): AsyncIterable<Uint8Array> {
    for (let index = 0; index < ringSlots; index++) startDraw(index);
    for (const index of frames.keys()) {
      await slotDraws[slotOf(index)];
      yield new Uint8Array(memory.value, slotOf(index) * bytes, bytes);
      startDraw(index + ringSlots);
      onFrame();
    }
  };
}
