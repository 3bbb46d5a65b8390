import type { ChildProcess } from 'node:child_process';

/**
 * `ffmpeg` may be a wrapper script. In a process group of their own, the script and its child can be killed together.
 */
export const SPAWN_OPTIONS = { detached: process.platform !== 'win32', windowsHide: true };

const running = new Map<ChildProcess, AbortSignal | undefined>();

/** Uses SIGKILL, since a stuck ffmpeg ignores gentler signals and its partial output is discarded anyway. */
export function kill(child: ChildProcess): void {
  if (!running.has(child)) return;
  try {
    if (SPAWN_OPTIONS.detached && child.pid) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // The process has already exited.
  }
  // A descendant that has left the process group could hold the pipes open.
  for (const stream of child.stdio) stream?.destroy();
}

function killAll(): void {
  for (const child of running.keys()) kill(child);
}

/** All children share this one abort listener, since Node warns when a signal has many listeners. */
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
