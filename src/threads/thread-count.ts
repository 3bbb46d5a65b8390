/** Input of this size is the earliest sign of much work, and threads can start while it is read. */
const LARGE_INPUT_BYTES = 48_000;
/** About what starting a thread costs. A run that has worked for less is likely to end before another could help. */
const THREAD_START_MS = 100;
/** Threads beyond these start only for calls that are waiting. */
const EAGER_THREADS = 4;

/** What a pool knows of its run so far. */
export interface Workload {
  /** The size of the files that the calls will work on. */
  inputBytes: number;
  /** What finished calls have taken, added up. */
  busyMs: number;
  /** Running or waiting. */
  calls: number;
}

/** How many threads a run needs, of at most `limit`. Nothing else decides this. */
export function threadsNeeded({ inputBytes, busyMs, calls }: Workload, limit: number): number {
  if (inputBytes > LARGE_INPUT_BYTES || busyMs > THREAD_START_MS)
    return Math.min(limit, Math.max(EAGER_THREADS, calls));
  return inputBytes > 0 || calls > 0 ? 1 : 0;
}
