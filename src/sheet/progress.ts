const TICK_MS = 250;

/** For work that tells nothing until it ends: `advance` gets shares of it by the clock, ever smaller, and then the rest. */
export async function withEstimatedProgress(
  work: Promise<unknown>,
  expectedSeconds: number,
  advance: (share: number) => void,
): Promise<void> {
  let left = 1;
  const timer = setInterval(() => {
    const share = left * (1 - Math.exp(-TICK_MS / 1000 / expectedSeconds));
    left -= share;
    advance(share);
  }, TICK_MS);
  try {
    await work;
  } finally {
    clearInterval(timer);
  }
  advance(left);
}
