import type { Worker } from 'node:worker_threads';
import type { RendererSetup } from '../../render/renderer.js';
import { messageOf, RigbakeError } from '../../support/errors.js';
import type { Request, Response, Scene, Store, TaskInput, TaskName, TaskOutput } from './protocol.js';
import { startWorker } from './start.js';

/** Threads beyond these start only when tasks are waiting. */
const EAGER_THREADS = 4;
const SMALL_STORE = 2 ** 24;
const LARGE_STORE = 2 ** 28;

interface Pending {
  task: TaskName;
  input: unknown;
  scene?: Scene;
  store?: Store;
  /** Once it aborts, the task is dropped if it has not begun. */
  signal: AbortSignal;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  worker: Worker;
  scenes: Set<Scene>;
  stores: Set<Store>;
  running?: Pending;
}

/** Runs tasks on up to `size` threads. No result depends on which thread computes it. */
export class Pool {
  private readonly threads = new Set<Thread>();
  private readonly queue: Pending[] = [];
  private readonly spareStores: Store[] = [];
  private lastId = 0;
  private isWide = false;

  constructor(
    readonly size: number,
    private readonly start: () => Worker = startWorker,
  ) {}

  /** Starts a thread ahead of its first task, so that it loads while the first rig does. */
  warm(): void {
    if (this.threads.size === 0) this.spawn();
  }

  /** Allows all threads. Until then there is one, since starting another takes longer than a small rig does. */
  widen(): void {
    this.isWide = true;
    while (this.threads.size < Math.min(this.size, EAGER_THREADS)) this.spawn();
    this.dispatch();
  }

  open(subject: RendererSetup): Scene {
    return { id: ++this.lastId, subject };
  }

  release(scene: Scene): void {
    for (const { worker, scenes } of this.threads) {
      if (scenes.delete(scene)) worker.postMessage({ release: scene.id } satisfies Request);
    }
  }

  run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
    context: Pick<Pending, 'signal' | 'scene' | 'store'>,
  ): Promise<TaskOutput<Name>> {
    return new Promise((resolve, reject) => {
      this.queue.push({ task, input, ...context, resolve: resolve as Pending['resolve'], reject });
      this.dispatch();
    });
  }

  /** Shared memory is freed only once every thread has collected it, so it is lent out again instead. */
  borrowStore(bytes: number): Store {
    const spare = this.spareStores.findIndex(({ memory }) => memory.byteLength >= bytes);
    if (spare >= 0) return this.spareStores.splice(spare, 1)[0];
    // Pages that are never touched cost nothing, so a generous size saves asking again.
    return {
      id: ++this.lastId,
      memory: new SharedArrayBuffer(bytes <= SMALL_STORE ? SMALL_STORE : Math.max(bytes, LARGE_STORE)),
    };
  }

  returnStore(store: Store): void {
    this.spareStores.push(store);
  }

  /** Call it once all tasks have settled. */
  async close(): Promise<void> {
    const threads = [...this.threads];
    this.threads.clear();
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }

  private spawn(): Thread {
    const thread: Thread = { worker: this.start(), scenes: new Set(), stores: new Set() };
    const settle = (finish: (pending: Pending) => void): void => {
      const { running } = thread;
      thread.running = undefined;
      if (running) finish(running);
      this.dispatch();
    };
    const die = (cause: string): void => {
      this.threads.delete(thread);
      const remedy = 'If memory ran out, lower --jobs or --scale; then run it again.';
      settle(({ reject }) => reject(new RigbakeError(`a worker thread died (${cause})`, remedy)));
    };
    thread.worker.on('error', (error) => die(messageOf(error)));
    thread.worker.on('exit', (code) => die(`exit code ${code}`));
    thread.worker.on('message', (response: Response) =>
      settle(({ resolve, reject }) => {
        if ('output' in response) resolve(response.output);
        else
          reject(
            response.remedy
              ? new RigbakeError(response.reason, response.remedy, response.file)
              : new Error(response.reason),
          );
      }),
    );
    this.threads.add(thread);
    return thread;
  }

  /** A thread stays with the rigs that it has decoded, then takes one that no thread has, and only then helps another. */
  private take(thread: Thread): Pending {
    const isNew = (scene: Scene): boolean => ![...this.threads].some(({ scenes }) => scenes.has(scene));
    let index = this.queue.findIndex(({ scene }) => !scene || thread.scenes.has(scene));
    if (index < 0) index = this.queue.findIndex(({ scene }) => scene && isNew(scene));
    return this.queue.splice(Math.max(0, index), 1)[0];
  }

  private dispatch(): void {
    while (this.queue.length > 0) {
      const thread =
        [...this.threads].find(({ running }) => !running) ??
        (this.threads.size < (this.isWide ? this.size : 1) ? this.spawn() : undefined);
      if (!thread) return;
      const pending = this.take(thread);
      const { task, input, scene, store, signal } = pending;
      if (signal.aborted) {
        pending.reject(signal.reason);
        continue;
      }
      const subject = scene && !thread.scenes.has(scene) ? scene.subject : undefined;
      if (scene) thread.scenes.add(scene);
      const memory = store && !thread.stores.has(store) ? store.memory : undefined;
      if (store) thread.stores.add(store);
      thread.running = pending;
      thread.worker.postMessage({ task, input, scene: scene?.id, subject, store: store?.id, memory } satisfies Request);
    }
  }
}
