/** Input of this size is the earliest sign of much work, and threads can start while it is read. */
const LARGE_INPUT_BYTES = 48_000;
/** About what starting a thread costs. A run that has worked for less is likely to end before another could help. */
const THREAD_START_MS = 100;
/** Longer than the first thread takes to start, so a call that waits this long stands behind a slow one. */
export const MAX_WAIT_MS = 400;
/** Threads beyond these start only for calls that are waiting. */
const EAGER_THREADS = 4;

/** What a pool knows of its run so far. */
export interface Workload {
  /** The size of the files that the calls will work on. */
  inputBytes: number;
  /** What finished calls have taken, added up. */
  busyMs: number;
  /** How long the oldest waiting call has waited. */
  waitedMs: number;
  /** Running or waiting. */
  calls: number;
}

/** How many threads a run needs, of at most `limit`. Nothing else decides this. */
export function threadsNeeded({ inputBytes, busyMs, waitedMs, calls }: Workload, limit: number): number {
  if (inputBytes > LARGE_INPUT_BYTES || busyMs > THREAD_START_MS || waitedMs > MAX_WAIT_MS)
    return Math.min(limit, Math.max(EAGER_THREADS, calls));
  return inputBytes > 0 || calls > 0 ? 1 : 0;
}
