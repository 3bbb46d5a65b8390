/** From the pool to a thread. */
export type WorkerRequest =
  | {
      /** The function to call. */
      name: string;
      input: Record<string, unknown>;
      /** Further keys of the input, each with the id of a value that is sent once. */
      sentOnceIds: [string, number][];
      /** Those of these values that the thread does not have yet. */
      newValues: [number, unknown][];
    }
  | { release: number };

/** Without a remedy, it was unexpected. */
export interface SerializedError {
  reason: string;
  remedy?: string;
  file?: string;
}

/** From a thread to the pool. */
export type WorkerResponse = { busyMs: number } & ({ output: unknown } | { failure: SerializedError });
