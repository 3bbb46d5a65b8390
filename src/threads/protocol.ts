/** A message from the pool to a worker: a call, or the id of a `SentOnce` value to release. */
export type WorkerRequest =
  | {
      /** The function to call. */
      name: string;
      input: Record<string, unknown>;
      /** The input's remaining keys, each with the id of its `SentOnce` value. */
      sentOnceIds: [string, number][];
      /** The `SentOnce` values that the worker does not hold yet, by id. */
      newValues: [number, unknown][];
    }
  | { release: number };

/** An error as it crosses threads. Only a `RigbakeError` has a `remedy`. */
export interface SerializedError {
  reason: string;
  remedy?: string;
  file?: string;
}

/** A worker's reply to a call. `busyMs` is the time that the call took. */
export type WorkerResponse = { busyMs: number } & ({ output: unknown } | { failure: SerializedError });
