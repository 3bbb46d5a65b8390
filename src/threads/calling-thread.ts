import type { Caller, Threads } from './call-group.js';
import { SentOnce } from './sent-once.js';
import type { ThreadFunctions } from './serve.js';

/** Runs calls one after another on the thread that makes them. */
export class CallingThread implements Threads {
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly functions: ThreadFunctions) {}

  caller<Functions extends ThreadFunctions>(): Caller<Functions> {
    return ((name: string, input: object): Promise<unknown> => {
      const entries = Object.entries(input).map(([key, each]) => [key, each instanceof SentOnce ? each.value : each]);
      this.last = this.last.then(() => this.functions[name](Object.fromEntries(entries) as never));
      return this.last;
    }) as Caller<Functions>;
  }

  sendOnce<Value>(value: Value): SentOnce<Value> {
    return new SentOnce(value);
  }
}
