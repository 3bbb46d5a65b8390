import type { ThreadPool } from './pool.js';
import { SentOnce } from './sent-once.js';
import type { ThreadFunctions } from './serve.js';

/** A function's input, in which any value may be one that is sent once. */
type Sendable<Input> = { [Key in keyof Input]: Input[Key] | SentOnce<Input[Key]> };

/** Calls one of a module's functions on a thread. */
export type Caller<Functions extends ThreadFunctions> = <Name extends keyof Functions & string>(
  name: Name,
  input: Sendable<Parameters<Functions[Name]>[0]>,
) => Promise<Awaited<ReturnType<Functions[Name]>>>;

/** Where calls run. */
export interface Threads {
  /** `Functions` is the type of a module that the threads serve; the calling thread need not load it. */
  caller<Functions extends ThreadFunctions>(): Caller<Functions>;
  /** Threads keep the value, and what they derive from it, between calls. */
  sendOnce<Value>(value: Value): SentOnce<Value>;
}

/** Calls to the pool that end together, so that nothing of a failed task is still running when the next begins. */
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

  /** Memory that all threads share. A later call may hand out the same, so the earlier use must have ended. */
  sharedMemory(bytes: number): SentOnce<SharedArrayBuffer> {
    if (this.memory && this.memory.value.byteLength >= bytes) return this.memory;
    if (this.memory) this.pool.returnMemory(this.memory);
    this.memory = this.pool.borrowMemory(bytes);
    return this.memory;
  }

  /** Drops the calls that have not begun, and waits for the others. */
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
