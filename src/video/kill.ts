import type { ChildProcess } from 'node:child_process';

/** `ffmpeg` may be a script that starts the real one. In a process group of their own, both can be killed. */
export const SPAWN_OPTIONS = { detached: process.platform !== 'win32', windowsHide: true };

const running = new Map<ChildProcess, AbortSignal | undefined>();

/** A stuck ffmpeg ignores gentler signals, and what it has written so far is dropped anyway. */
export function kill(child: ChildProcess): void {
  if (!running.has(child)) return;
  try {
    if (SPAWN_OPTIONS.detached && child.pid) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // It has ended by itself.
  }
  // A process that has left the group could hold these open.
  for (const stream of child.stdio) stream?.destroy();
}

function killAll(): void {
  for (const child of running.keys()) kill(child);
}

/** One listener serves all of a signal's children, of which there may be more than Node allows listeners. */
function killAborted(): void {
  for (const [child, signal] of running) if (signal?.aborted) kill(child);
}

/** Kills a child that was spawned with `SPAWN_OPTIONS` when `signal` aborts, or when this process exits. */
export function killOnStop(child: ChildProcess, signal?: AbortSignal): void {
  if (running.size === 0) process.on('exit', killAll);
  running.set(child, signal);
  signal?.addEventListener('abort', killAborted);
  child.once('close', () => {
    running.delete(child);
    if (![...running.values()].includes(signal)) signal?.removeEventListener('abort', killAborted);
    if (running.size === 0) process.off('exit', killAll);
  });
  killAborted();
}
