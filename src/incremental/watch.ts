import path from 'node:path';
import { watch as watchFiles } from 'chokidar';
import { type Report, reportOf } from '../batch/report.js';
import { announceErrors, withPool } from '../batch/run-command.js';
import { isWithin, statOf } from '../formats/support/storage.js';
import { RigbakeError } from '../support/errors.js';
import type { ThreadPool } from '../threads/pool.js';
import { Build, type BuildOptions } from './build.js';
import { type Config, configPath, readConfig } from './config.js';

/** Editors save in several steps, so a build waits until the files have been still this long. */
const QUIET_MS = 150;

export interface WatchOptions extends Omit<BuildOptions, 'check'> {
  /** Called after each build, the first included. */
  onBuild?(report: Report): void;
}

/** The nearest folder that exists: for a file its own, for a glob the one where its search begins. */
function folderOf(input: string): string {
  let folder = path.resolve(input);
  while (!statOf(folder)?.isDirectory()) folder = path.dirname(folder);
  return folder;
}

class Watch {
  private readonly watcher = watchFiles([], { ignoreInitial: true, ignored: (file) => this.isIgnored(file) });
  private readonly watched = new Set<string>();
  private outputs = new Set<string>();
  private timer?: NodeJS.Timeout;
  private isDirty = false;
  private wake?: () => void;

  constructor(private readonly options: WatchOptions) {
    this.watcher.on('all', (_, file) => this.outputs.has(path.resolve(file)) || this.changed());
    // A folder that vanishes mid-scan shows up in the next build, as a missing input.
    this.watcher.on('error', () => this.changed());
    this.watcher.on('ready', () => this.changed());
    options.signal?.addEventListener('abort', () => this.wake?.());
  }

  async run(pool: ThreadPool): Promise<void> {
    const { options } = this;
    let isFirst = true;
    try {
      while (!options.signal?.aborted) {
        this.isDirty = false;
        const report = await this.build(pool, isFirst && options.force === true);
        const isEventful = isFirst || report.written.length + report.removed.length + report.errors.length > 0;
        if (isEventful) options.onBuild?.(report);
        isFirst = false;
        if (!this.isDirty && !options.signal?.aborted) {
          await new Promise<void>((resolve) => {
            this.wake = resolve;
          });
        }
      }
    } catch (error) {
      if (!options.signal?.aborted) throw error;
    } finally {
      clearTimeout(this.timer);
      await this.watcher.close();
    }
  }

  private isIgnored(file: string): boolean {
    return !this.watched.has(file) && /^(\..+|node_modules)$/.test(path.basename(file));
  }

  private changed(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.isDirty = true;
      this.wake?.();
    }, QUIET_MS);
  }

  private follow(paths: string[]): void {
    for (const file of paths) {
      if ([...this.watched].some((known) => isWithin(known, file))) continue;
      this.watched.add(file);
      this.watcher.add(file);
    }
  }

  /** A half-saved rig or config is an error of that build alone. */
  private async build(pool: ThreadPool, force: boolean): Promise<Report> {
    const { options } = this;
    this.follow([path.resolve(configPath(options.config))]);
    try {
      const config: Config = readConfig(options.config);
      this.follow([...config.jobs.flatMap(({ inputs }) => inputs.map(folderOf)), ...config.presetFiles]);
      const build = new Build(config, { ...options, force });
      const report = await build.run(pool);
      this.outputs = new Set(
        [...report.written, ...report.upToDate, ...report.removed].filter((file) => !build.sources.has(file)),
      );
      this.follow([...build.sources]);
      return report;
    } catch (error) {
      if (!(error instanceof RigbakeError)) throw error;
      return reportOf(announceErrors([error], options));
    }
  }
}

/** Builds, and builds again whenever a rig, a preset or the config is saved. It ends when `signal` aborts. */
export function watch(options: WatchOptions = {}): Promise<void> {
  return withPool(options, (pool) => new Watch(options).run(pool));
}
