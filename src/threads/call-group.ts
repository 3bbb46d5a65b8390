import type { ThreadPool } from './pool.js';
import { SentOnce } from './sent-once.js';
import type { ThreadFunctions } from './serve.js';

/** A function's input, in which any property may be wrapped in a `SentOnce`. */
type Sendable<Input> = { [Key in keyof Input]: Input[Key] | SentOnce<Input[Key]> };

/** Calls one of a module's functions on a thread. */
export type Caller<Functions extends ThreadFunctions> = <Name extends keyof Functions & string>(
  name: Name,
  input: Sendable<Parameters<Functions[Name]>[0]>,
) => Promise<Awaited<ReturnType<Functions[Name]>>>;

/** Runs calls, either on a pool's worker threads or on the calling thread. */
export interface Threads {
  /** `Functions` is the type of a module that the threads serve; the calling thread need not load it. */
  caller<Functions extends ThreadFunctions>(): Caller<Functions>;
  /** Wraps a value so that each thread receives it once, and keeps it and anything derived from it between calls. */
  sendOnce<Value>(value: Value): SentOnce<Value>;
}

/**
 * One task's calls to the pool. They end together, so that nothing of a failed task still runs when the next begins.
 */
export class CallGroup implements Threads {
  private hasEnded = false;
  private readonly pending = new Set<Promise<unknown>>();
  private readonly sent: SentOnce<unknown>[] = [];
  private memory?: SentOnce<SharedArrayBuffer>;

  constructor(
    private readonly pool: ThreadPool,
    private readonly signal?: AbortSignal,
  ) {}

  /** How many calls can run at once. */
  get concurrency(): number {
    return this.pool.size;
  }

  caller<Functions extends ThreadFunctions>(): Caller<Functions> {
    return ((name: string, input: object): Promise<unknown> => {
      const result = this.pool.call(name, input, () => this.throwIfStopped());
      const forget = (): boolean => this.pending.delete(result);
      this.pending.add(result);
      result.then(forget, forget);
      return result;
    }) as Caller<Functions>;
  }

  sendOnce<Value>(value: Value): SentOnce<Value> {
    const sent = new SentOnce(value, true);
    this.sent.push(sent);
    return sent;
  }

  /**
   * At least `bytes` of shared memory. Asking again may return the same buffer, so finish with the earlier one first.
   */
  sharedMemory(bytes: number): SentOnce<SharedArrayBuffer> {
    if (this.memory && this.memory.value.byteLength >= bytes) return this.memory;
    if (this.memory) this.pool.returnMemory(this.memory);
    this.memory = this.pool.borrowMemory(bytes);
    return this.memory;
  }

  /** Cancels the queued calls, waits for the running ones, and releases the group's values and shared memory. */
  async end(): Promise<void> {
    this.hasEnded = true;
    await Promise.allSettled(this.pending);
    for (const value of this.sent) this.pool.release(value);
    if (this.memory) this.pool.returnMemory(this.memory);
  }

  private throwIfStopped(): void {
    this.signal?.throwIfAborted();
    if (this.hasEnded) throw new Error('the call outlived its group');
  }
}
