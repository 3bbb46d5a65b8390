let lastId = 0;

/** A value in a call's input that each thread receives only once, and keeps until the pool releases it. */
export class SentOnce<Value> {
  readonly id = ++lastId;

  /**
   * Set `hasAffinity` if threads derive costly state from the value. Its calls then prefer the threads that hold it.
   */
  constructor(
    readonly value: Value,
    readonly hasAffinity = false,
  ) {}
}
