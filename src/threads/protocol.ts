/** From the pool to a thread. */
export type Request =
  | {
      /** The function to call. */
      name: string;
      input: Record<string, unknown>;
      /** Further keys of the input, each with the id of a value that is sent once. */
      references: [string, number][];
      /** Those of these values that the thread does not have yet. */
      arrivals: [number, unknown][];
    }
  | { forget: number };

/** Without a remedy, it was unexpected. */
export interface Failure {
  reason: string;
  remedy?: string;
  file?: string;
}

/** From a thread to the pool. */
export type Response = { busyMs: number } & ({ output: unknown } | { failure: Failure });
