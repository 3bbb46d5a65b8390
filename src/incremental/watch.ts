import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, skipsOwnOutput } from '../batch/jobs.js';
import { listFiles } from '../batch/list-files.js';
import { type Report, type RigResult, reportOf, resultOf } from '../batch/report.js';
import { withPool } from '../batch/with-pool.js';
import { couldBeMainFile } from '../formats/detect.js';
import { pathsInOptions } from '../options/paths.js';
import { statusOf } from '../output/fingerprints.js';
import { messageOf, withFile } from '../support/errors.js';
import { statOf } from '../support/files.js';
import type { ThreadPool } from '../threads/pool.js';
import { Build, type BuildOptions } from './build.js';
import { configPath, readConfig } from './config.js';
import { Failures } from './failures.js';

/** The least time between two snapshots of the files. */
const POLL_INTERVAL_MS = 150;
/** In a large project the snapshots are spaced out, to take about this share of a core. */
const POLLING_SHARE = 0.05;
/** Editors save in several steps, so a build waits for two equal snapshots, but no longer than this many polls. */
const MAX_SETTLING_POLLS = 6;

export interface WatchOptions extends Omit<BuildOptions, 'check'> {
  /** Called after the first build, and after each that has news. */
  onBuild?(report: Report): void;
}

/** The files that could be rigs of a job, and those that its options name. */
async function candidatesOf(job: Job): Promise<string[]> {
  const candidates = [pathsInOptions(job.settings)];
  for (const input of job.inputs) {
    const isFile = statOf(input)?.isDirectory() === false;
    const listing = isFile ? undefined : await listFiles(input, skipsOwnOutput(job, input)).catch(() => undefined);
    candidates.push(listing?.files.filter((file) => couldBeMainFile(path.basename(file))).sort() ?? [input]);
  }
  return candidates.flat();
}

/**
 * Polls, and follows paths rather than the files at them. A subscription to the system's events ends when its folder
 * is removed or replaced, and mounted folders often send none.
 */
class Watch {
  private readonly failures: Failures;
  private dependencies: string[] = [];
  private snapshotMs = 0;
  private last?: { report: Report; failures: string };

  constructor(
    private readonly options: WatchOptions,
    private readonly pool: ThreadPool,
  ) {
    this.failures = new Failures(configPath(options.config));
  }

  async run(): Promise<void> {
    try {
      // Each snapshot comes before its build, so that a save during the build counts as a change.
      for (let snapshot = await this.snapshot(); ; snapshot = await this.nextChange(snapshot)) await this.build();
    } catch (error) {
      if (!this.options.signal?.aborted) throw error;
    }
  }

  /** A text that changes with the config, its presets, and any file that a build could use. */
  private async snapshot(): Promise<string> {
    const start = performance.now();
    const paths = [this.dependencies, this.failures.paths()];
    let settings: string;
    try {
      const { jobs } = readConfig(this.options.config);
      settings = JSON.stringify(jobs);
      for (const job of jobs) paths.push(await candidatesOf(job));
    } catch (error) {
      settings = messageOf(error);
    }
    const statuses = [...new Set(paths.flat())].map((file) => `${file} ${statusOf(file)}`);
    this.snapshotMs = performance.now() - start;
    return [settings, ...statuses].join('\n');
  }

  private async snapshotAfter(waitMs: number): Promise<string> {
    await sleep(waitMs, undefined, { signal: this.options.signal });
    return this.snapshot();
  }

  private async nextChange(seen: string): Promise<string> {
    let snapshot = seen;
    while (snapshot === seen)
      snapshot = await this.snapshotAfter(Math.max(POLL_INTERVAL_MS, this.snapshotMs / POLLING_SHARE));
    for (let polls = 0, before = seen; snapshot !== before && polls < MAX_SETTLING_POLLS; polls++) {
      before = snapshot;
      snapshot = await this.snapshotAfter(POLL_INTERVAL_MS);
    }
    return snapshot;
  }

  /** After the first build, results are held back until it is known whether the build has news. */
  private async build(): Promise<void> {
    const { options, last } = this;
    const held: RigResult[] = [];
    const onResult = (result: RigResult): void => (last ? void held.push(result) : options.onResult?.(result));
    const report = await this.tryBuild({ ...options, force: options.force && !last, onResult });
    this.last = { report, failures: this.failures.version() };
    if (last && last.failures === this.last.failures && !hasNews(report, last.report)) return;
    for (const result of held) options.onResult?.(result);
    options.onBuild?.(report);
  }

  /** A half-saved config, or a folder that vanishes in mid-search, is an error of that build alone. */
  private async tryBuild(options: BuildOptions): Promise<Report> {
    let build: Build | undefined;
    this.failures.expire();
    try {
      build = new Build(readConfig(options.config), options, this.pool, this.failures);
      return await build.run();
    } catch (thrown) {
      options.signal?.throwIfAborted();
      const error = withFile(thrown, configPath(options.config));
      const result = resultOf(error.file ?? '', 'failed', { error });
      options.onResult?.(result);
      return reportOf([result]);
    } finally {
      this.dependencies = build?.dependencies() ?? [];
    }
  }
}

function hasNews({ written, removed, warnings, errors }: Report, earlier: Report): boolean {
  return (
    written.length + removed.length > 0 ||
    [...errors].sort().join() !== [...earlier.errors].sort().join() ||
    warnings.some((warning) => !earlier.warnings.includes(warning))
  );
}

/** Builds, and builds again whenever a rig, a preset or the config is saved. It ends when `signal` aborts. */
export function watch(options: WatchOptions = {}): Promise<void> {
  return withPool(options, (pool) => new Watch(options, pool).run());
}
