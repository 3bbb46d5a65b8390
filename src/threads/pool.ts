import type { Worker } from 'node:worker_threads';
import { messageOf, RigbakeError } from '../support/errors.js';
import type { SerializedError, WorkerRequest, WorkerResponse } from './protocol.js';
import { SentOnce } from './sent-once.js';
import { startWorker } from './start.js';
import { MAX_WAIT_MS, threadsNeeded } from './thread-count.js';

const SMALL_MEMORY = 2 ** 24;
const LARGE_MEMORY = 2 ** 28;

interface Call {
  name: string;
  input: Record<string, unknown>;
  sentOnce: [string, SentOnce<unknown>][];
  /** The id of a `SentOnce` value. The call prefers the threads that already hold that value. */
  affinity?: number;
  queuedAt: number;
  /** Called just before the call is sent to a thread. If it throws, the call fails with that error. */
  throwIfCancelled(): void;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  worker: Worker;
  /** The ids of the `SentOnce` values that the thread holds. */
  heldIds: Set<number>;
  running?: Call;
}

function deserializeError({ reason, remedy, file }: SerializedError): Error {
  return remedy ? new RigbakeError(reason, remedy, file) : new Error(reason);
}

/** Runs named functions on up to `size` threads. No result may depend on which thread computes it. */
export class ThreadPool {
  private readonly threads = new Set<Thread>();
  private readonly queue: Call[] = [];
  private readonly spareMemory: SentOnce<SharedArrayBuffer>[] = [];
  private inputBytes = 0;
  private busyMs = 0;
  private isClosed = false;
  /** No event triggers a dispatch while a slow call runs, so a timer checks whether waiting calls need more threads. */
  private readonly dispatchTimer = setInterval(() => this.dispatch(), MAX_WAIT_MS / 2).unref();

  constructor(
    readonly size: number,
    private readonly start: () => Worker = startWorker,
  ) {}

  /** Announces work on files of this size, so that threads start ahead of their first calls. */
  expect(inputBytes: number): void {
    this.inputBytes += inputBytes;
    this.grow();
  }

  call(name: string, fullInput: object, throwIfCancelled: () => void): Promise<unknown> {
    const input: Call['input'] = {};
    const sentOnce: Call['sentOnce'] = [];
    for (const [key, value] of Object.entries(fullInput)) {
      if (value instanceof SentOnce) sentOnce.push([key, value]);
      else input[key] = value;
    }
    const affinity = sentOnce.find(([, { hasAffinity }]) => hasAffinity)?.[1].id;
    return new Promise((resolve, reject) => {
      this.queue.push({
        name,
        input,
        sentOnce,
        affinity,
        queuedAt: performance.now(),
        throwIfCancelled,
        resolve,
        reject,
      });
      this.dispatch();
    });
  }

  release({ id }: SentOnce<unknown>): void {
    for (const { worker, heldIds } of this.threads) {
      if (heldIds.delete(id)) worker.postMessage({ release: id } satisfies WorkerRequest);
    }
  }

  /**
   * Shared memory is freed only once every thread has garbage-collected it, so the pool reuses its buffers instead.
   * A buffer is a `SentOnce`, since each time a thread receives it, its size counts towards the next collection.
   */
  borrowMemory(bytes: number): SentOnce<SharedArrayBuffer> {
    const spare = this.spareMemory.findIndex(({ value }) => value.byteLength >= bytes);
    if (spare >= 0) return this.spareMemory.splice(spare, 1)[0];
    // Memory that is never touched costs nothing, so a generous size saves allocating again.
    return new SentOnce(new SharedArrayBuffer(bytes <= SMALL_MEMORY ? SMALL_MEMORY : Math.max(bytes, LARGE_MEMORY)));
  }

  returnMemory(memory: SentOnce<SharedArrayBuffer>): void {
    this.spareMemory.push(memory);
  }

  /** Terminates the workers. Queued and running calls fail, as do all later ones. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.dispatchTimer);
    this.dispatch();
    const threads = [...this.threads];
    this.threads.clear();
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }

  private grow(): void {
    const calls = this.queue.length + [...this.threads].filter(({ running }) => running).length;
    const waitedMs = this.queue.length > 0 ? performance.now() - this.queue[0].queuedAt : 0;
    const needed = threadsNeeded({ inputBytes: this.inputBytes, busyMs: this.busyMs, waitedMs, calls }, this.size);
    while (!this.isClosed && this.threads.size < needed) this.spawn();
  }

  private spawn(): void {
    const thread: Thread = { worker: this.start(), heldIds: new Set() };
    const settle = (finish: (call: Call) => void): void => {
      const { running } = thread;
      thread.running = undefined;
      if (running) finish(running);
      this.dispatch();
    };
    const onDeath = (cause: string): void => {
      this.threads.delete(thread);
      const remedy = 'If memory ran out, lower --jobs or --scale; then run it again.';
      settle(({ reject }) => reject(new RigbakeError(`a worker thread died (${cause})`, remedy)));
    };
    thread.worker.on('error', (error) => onDeath(messageOf(error)));
    thread.worker.on('exit', (code) => onDeath(`exit code ${code}`));
    thread.worker.on('message', (response: WorkerResponse) => {
      this.busyMs += response.busyMs;
      settle(({ resolve, reject }) =>
        'output' in response ? resolve(response.output) : reject(deserializeError(response.failure)),
      );
    });
    this.threads.add(thread);
  }

  /**
   * Takes a call from the queue. First choice is a call without affinity, or one whose value the thread holds.
   * Second is a call whose value no thread holds. Otherwise the thread takes the oldest call.
   */
  private nextCallFor(thread: Thread): Call {
    const isUnheld = (id: number): boolean => ![...this.threads].some(({ heldIds }) => heldIds.has(id));
    let index = this.queue.findIndex(({ affinity }) => affinity === undefined || thread.heldIds.has(affinity));
    if (index < 0) index = this.queue.findIndex(({ affinity }) => affinity !== undefined && isUnheld(affinity));
    return this.queue.splice(Math.max(0, index), 1)[0];
  }

  private dispatch(): void {
    if (this.isClosed) for (const { reject } of this.queue.splice(0)) reject(new Error('the thread pool is closed'));
    if (this.queue.length > 0) this.grow();
    for (const thread of this.threads) {
      while (!thread.running && this.queue.length > 0) {
        const call = this.nextCallFor(thread);
        try {
          call.throwIfCancelled();
          this.send(call, thread);
        } catch (error) {
          call.reject(error);
        }
      }
    }
  }

  private send(call: Call, thread: Thread): void {
    const { name, input, sentOnce } = call;
    const missing = sentOnce.map(([, value]) => value).filter(({ id }) => !thread.heldIds.has(id));
    thread.worker.postMessage({
      name,
      input,
      sentOnceIds: sentOnce.map(([key, { id }]) => [key, id]),
      newValues: missing.map(({ id, value }) => [id, value]),
    } satisfies WorkerRequest);
    for (const { id } of missing) thread.heldIds.add(id);
    thread.running = call;
  }
}
