const TICK_MS = 250;

/**
 * Estimates progress by the clock for work that reports none. `advance` receives exponentially shrinking fractions, and
 * the remainder when the work ends.
 */
export async function withEstimatedProgress(
  work: Promise<unknown>,
  expectedSeconds: number,
  advance: (fraction: number) => void,
): Promise<void> {
  let remaining = 1;
  const timer = setInterval(() => {
    const fraction = remaining * (1 - Math.exp(-TICK_MS / 1000 / expectedSeconds));
    remaining -= fraction;
    advance(fraction);
  }, TICK_MS);
  try {
    await work;
  } finally {
    clearInterval(timer);
  }
  advance(remaining);
}
