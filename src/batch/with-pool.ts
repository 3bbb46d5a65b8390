import { UsageError } from '../support/errors.js';
import { availableCores } from '../threads/cores.js';
import { ThreadPool } from '../threads/pool.js';
import type { RunOptions } from './report.js';

const MAX_THREADS = 256;
/** After an abort, threads get this long to finish their calls before they are terminated. */
const GRACE_MS = 1000;

/** Runs `work` with a new thread pool, and closes the pool afterwards. */
export async function withPool<Result>(
  { jobs = availableCores(), signal }: RunOptions,
  work: (pool: ThreadPool) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > MAX_THREADS) {
    throw new UsageError(`--jobs cannot be ${jobs}`, `It must be a whole number from 1 up to ${MAX_THREADS}.`);
  }
  const pool = new ThreadPool(jobs);
  let grace: NodeJS.Timeout | undefined;
  const closeSoon = (): void => {
    grace = setTimeout(() => void pool.close(), GRACE_MS);
  };
  signal?.addEventListener('abort', closeSoon);
  try {
    return await work(pool);
  } finally {
    signal?.removeEventListener('abort', closeSoon);
    clearTimeout(grace);
    await pool.close();
  }
}
