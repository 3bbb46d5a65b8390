import type { RendererSetup } from '../../render/renderer.js';
import type { Pool } from './pool.js';
import type { Scene, Store, TaskInput, TaskName, TaskOutput } from './protocol.js';

const SMALL_JOB_PIXELS = 2 ** 22;

/** One rig's use of the pool. It sees to it that nothing of a failed bake is still running when the next begins. */
export class Crew {
  private readonly stop = new AbortController();
  private readonly running = new Set<Promise<unknown>>();
  private readonly scenes: Scene[] = [];
  private store?: Store;
  private readonly abort = (): void => this.stop.abort(this.signal?.reason);

  constructor(
    private readonly pool: Pool,
    private readonly signal?: AbortSignal,
  ) {
    if (signal?.aborted) this.abort();
    signal?.addEventListener('abort', this.abort);
  }

  get threads(): number {
    return this.pool.size;
  }

  /** Says about how many pixels are coming, so that more threads start if they are worth it. */
  expect(pixels: number): void {
    if (pixels > SMALL_JOB_PIXELS) this.pool.widen();
  }

  open(subject: RendererSetup): Scene {
    const scene = this.pool.open(subject);
    this.scenes.push(scene);
    return scene;
  }

  run<Name extends TaskName>(task: Name, input: TaskInput<Name>, scene?: Scene): Promise<TaskOutput<Name>> {
    const result = this.pool.run(task, input, { signal: this.stop.signal, scene, store: this.store });
    const forget = (): boolean => this.running.delete(result);
    this.running.add(result);
    result.then(forget, forget);
    return result;
  }

  /** Memory that this crew's tasks get as their store. A later call may hand out the same, so the earlier use must have ended. */
  sharedMemory(bytes: number): SharedArrayBuffer {
    if (this.store && this.store.memory.byteLength >= bytes) return this.store.memory;
    if (this.store) this.pool.returnStore(this.store);
    this.store = this.pool.borrowStore(bytes);
    return this.store.memory;
  }

  async dismiss(): Promise<void> {
    this.signal?.removeEventListener('abort', this.abort);
    this.stop.abort();
    await Promise.allSettled(this.running);
    for (const scene of this.scenes) this.pool.release(scene);
    if (this.store) this.pool.returnStore(this.store);
  }
}

/** Splits work into runs of about `budget`, so that a task is worth its message and threads still finish together. */
export function inChunks<Item>(items: Item[], budget: number, costOf: (item: Item) => number = () => 1): Item[][] {
  const chunks: Item[][] = [];
  let spent = Infinity;
  for (const item of items) {
    const cost = costOf(item);
    if (spent + cost > budget) {
      chunks.push([]);
      spent = 0;
    }
    chunks[chunks.length - 1].push(item);
    spent += cost;
  }
  return chunks;
}
