let lastId = 0;

/** A value in a call's input that each thread receives only once, and keeps until the pool releases it. */
export class SentOnce<Value> {
  readonly id = ++lastId;

  /** With `hasAffinity`, a thread derives costly state from the value, so its calls prefer the threads that have it. */
  constructor(
    readonly value: Value,
    readonly hasAffinity = false,
  ) {}
}
