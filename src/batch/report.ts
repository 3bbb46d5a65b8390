import path from 'node:path';
import type { BakedRigSummary } from '../commands/bake-summary.js';
import type { RigbakeError } from '../support/errors.js';

/** What a run did. Paths are absolute. */
export interface Report {
  written: string[];
  upToDate: string[];
  /** Outputs of earlier builds that no job makes any more. */
  removed: string[];
  /** With `check`: the rigs that a build would bake, and the outputs that it would remove. */
  stale: string[];
  warnings: string[];
  /** One for each input or rig that failed. The others were still baked. */
  errors: string[];
  /** The figures of each rig that `bake-ik` has written again in this run. Absent if there is none. */
  baked?: BakedRigSummary[];
}

/** What became of one rig in one job. */
export interface RigResult {
  file: string;
  status: 'written' | 'upToDate' | 'stale' | 'failed';
  outputs: string[];
  /** Lines for people to read, such as the number of frames and pages. */
  notes: string[];
  warnings: string[];
  baked?: BakedRigSummary;
  error?: string;
}

export interface Progress {
  /** The rig that has just advanced. */
  file: string;
  /** From 0 to 1, over the whole run. */
  share: number;
  finishedRigs: number;
  rigs: number;
}

/** How to run, as opposed to what to make: none of these changes a byte of any output. */
export interface RunOptions {
  /** Threads; by default, the available cores. */
  jobs?: number;
  /** `'2/5'` bakes the second of five shares of the rigs. */
  shard?: string;
  /** Stops the run. Rigs that are finished stay; the others leave nothing behind. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onResult?(result: RigResult): void;
}

export const RUN_KEYS = ['jobs', 'shard', 'signal', 'onProgress', 'onResult'];

interface Details {
  outputs?: string[];
  notes?: string[];
  /** Without the rig's file name, which `resultOf` puts in front of each. */
  warnings?: string[];
  baked?: BakedRigSummary;
  error?: RigbakeError;
}

export function resultOf(file: string, status: RigResult['status'], details: Details = {}): RigResult {
  const { outputs = [], notes = [], warnings = [], baked, error } = details;
  const result = { file, status, outputs, notes, warnings: warnings.map((warning) => `${file}: ${warning}`) };
  return { ...result, ...(baked && { baked }), ...(error && { error: error.message }) };
}

/** Turns errors that belong to no task into results, and passes each to `onResult`. */
export function announceErrors(errors: RigbakeError[], options: RunOptions): RigResult[] {
  const results = errors.map((error) => resultOf(error.file ?? '', 'failed', { error }));
  for (const result of results) options.onResult?.(result);
  return results;
}

/** `warnings` are those about the run as a whole. A message that several results share is listed once. */
export function reportOf(results: RigResult[], warnings: string[] = []): Report {
  const having = (status: RigResult['status']): RigResult[] => results.filter((result) => result.status === status);
  const outputsOf = (status: RigResult['status']): string[] => [
    ...new Set(having(status).flatMap(({ outputs }) => outputs)),
  ];
  const baked = results.flatMap((result) => result.baked ?? []);
  return {
    written: outputsOf('written'),
    upToDate: outputsOf('upToDate'),
    removed: [],
    stale: [...new Set(having('stale').map(({ file }) => path.resolve(file)))],
    warnings: [...new Set([...results.flatMap((result) => result.warnings), ...warnings])],
    errors: [...new Set(results.flatMap(({ error }) => error ?? []))],
    ...(baked.length > 0 && { baked }),
  };
}
