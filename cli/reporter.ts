import path from 'node:path';
import type { Progress, Report, RigResult, RunOptions } from '../src/batch/report.js';
import { UsageError } from '../src/support/errors.js';
import { counted } from '../src/support/words.js';
import { type CliContext, EXIT_CODES } from './context.js';
import type { RunFlags } from './flags.js';
import {
  clearBar,
  hasTerminal,
  printError,
  printJson,
  printResult,
  printStatus,
  printWarning,
  showBar,
} from './terminal.js';

/** The minimum time between two progress updates: of the bar on a terminal, and of the lines in a log. */
const PROGRESS_INTERVAL_MS = { terminal: 80, log: 5000 };
const STATUS_WORDS = { written: 'baked', upToDate: 'up to date', stale: 'stale', failed: 'failed' };

function summaryOf(results: RigResult[], { removed, stale }: Report): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, word]) => {
    const { length } = results.filter((result) => result.status === status);
    return length > 0 ? `${length} ${word}` : [];
  });
  const rigs = new Set(results.filter(({ status }) => status === 'stale').map(({ file }) => path.resolve(file)));
  const obsolete = stale.filter((file) => !rigs.has(file));
  if (obsolete.length > 0) counts.push(`${counted(obsolete.length, 'old file')} to remove`);
  if (removed.length > 0) counts.push(`${counted(removed.length, 'old file')} removed`);
  return counts.join(', ') || 'nothing to do';
}

/** The deepest folder that holds all of these files. */
function commonFolder(files: string[]): string {
  let folder = path.dirname(files[0]);
  while (!files.every((file) => file.startsWith(path.join(folder, path.sep))) && folder !== path.dirname(folder))
    folder = path.dirname(folder);
  return path.relative('.', folder) || '.';
}

/** Prints a run as it goes: results on stdout; progress, warnings and errors on stderr. */
export class Reporter {
  private lastUpdate = performance.now();
  private results: RigResult[] = [];
  private readonly shown = new Set<string>();

  constructor(
    private readonly flags: RunFlags,
    private readonly context: CliContext,
  ) {}

  runOptions(): RunOptions {
    const { jobs, shard } = this.flags;
    if (jobs !== undefined && !/^\d+$/.test(jobs))
      throw new UsageError(`--jobs cannot be ${JSON.stringify(jobs)}`, 'It must be a whole number from 1.');
    return {
      jobs: jobs === undefined ? undefined : Number(jobs),
      shard,
      signal: this.context.signal,
      onProgress: (progress) => this.showProgress(progress),
      onResult: (result) => this.showResult(result),
    };
  }

  /** Prints the end of a run and sets the exit code. A run of one rig gets a summary only with `alwaysSummarise`. */
  finish(report: Report, alwaysSummarise = false): void {
    clearBar();
    for (const warning of report.warnings) this.showOnce(warning, printWarning);
    for (const file of report.stale) this.printInfo(`stale: ${path.relative('.', file)}`);
    if (alwaysSummarise || this.results.length !== 1) this.printInfo(summaryOf(this.results, report));
    this.results = [];
    this.shown.clear();
    if (this.flags.json) printJson(report, 2);
    this.context.exitCode = report.errors.length + report.stale.length > 0 ? EXIT_CODES.failed : EXIT_CODES.ok;
  }

  private printInfo(line: string): void {
    if (!this.flags.quiet) (this.flags.json ? printStatus : printResult)(line);
  }

  /** Skips repeated messages: several rigs may fail for one cause, and one rig may warn in several jobs. */
  private showOnce(message: string, print: (message: string) => void): void {
    if (!this.shown.has(message)) print(message);
    this.shown.add(message);
  }

  private showProgress({ file, share, finishedRigs, rigs }: Progress): void {
    const now = performance.now();
    if (this.flags.quiet || now - this.lastUpdate < PROGRESS_INTERVAL_MS[hasTerminal() ? 'terminal' : 'log']) return;
    this.lastUpdate = now;
    const label = `${rigs > 1 ? `${finishedRigs}/${rigs} ` : ''}${path.basename(file)}`;
    if (hasTerminal()) showBar(share, label);
    else printStatus(`${Math.floor(share * 100)}% ${label}`);
  }

  private showResult(result: RigResult): void {
    this.results.push(result);
    for (const warning of result.warnings) this.showOnce(warning, printWarning);
    if (result.error !== undefined) this.showOnce(result.error, printError);
    if (result.status !== 'written') return;
    this.printInfo(`${result.file} → ${result.outputs.length > 0 ? commonFolder(result.outputs) : 'already in place'}`);
    for (const note of result.notes) this.printInfo(`  ${note}`);
  }
}
