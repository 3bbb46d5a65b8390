/** More input than this predicts a long run, so more threads start while the input is still being read. */
const LARGE_INPUT_BYTES = 48_000;
/**
 * About the time that starting a thread takes. A run that has worked for less will likely end before one could help.
 */
const THREAD_START_MS = 100;
/** Longer than the first thread takes to start, so a call that has waited this long is stuck behind a slow call. */
export const MAX_WAIT_MS = 400;
/** A long run starts this many threads at once. More start only if there are calls for them. */
const EAGER_THREADS = 4;

/** What a pool knows of its run so far. */
export interface Workload {
  /** The size of the files that the calls will work on. */
  inputBytes: number;
  /** The total time that the finished calls took. */
  busyMs: number;
  /** How long the oldest waiting call has waited. */
  waitedMs: number;
  /** The number of calls that are running or queued. */
  calls: number;
}

/** How many threads a run needs, of at most `limit`. Nothing else decides this. */
export function threadsNeeded({ inputBytes, busyMs, waitedMs, calls }: Workload, limit: number): number {
  if (inputBytes > LARGE_INPUT_BYTES || busyMs > THREAD_START_MS || waitedMs > MAX_WAIT_MS)
    return Math.min(limit, Math.max(EAGER_THREADS, calls));
  return inputBytes > 0 || calls > 0 ? 1 : 0;
}
