import path from 'node:path';
import type { Progress, Report, RigResult, RunOptions } from '../src/batch/report.js';
import { UsageError } from '../src/support/errors.js';
import { counted } from '../src/support/words.js';
import { type Context, EXIT } from './context.js';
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

/** Milliseconds between two updates: of the bar on a terminal, and of the lines in a log. */
const INTERVAL = { terminal: 80, log: 5000 };
const STATUS_WORDS = { written: 'baked', upToDate: 'up to date', stale: 'stale', failed: 'failed' };

/** Prints a run as it goes: results on stdout; progress, warnings and errors on stderr. */
export class Reporter {
  private lastUpdate = performance.now();
  private results: RigResult[] = [];

  constructor(
    private readonly flags: RunFlags,
    private readonly context: Context,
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

  /** `alwaysSummarise` is for builds, where a line for one rig says too little. */
  finish(report: Report, alwaysSummarise = false): void {
    clearBar();
    const results = this.results;
    this.results = [];
    const shown = new Set(results.flatMap(({ warnings }) => warnings));
    for (const warning of report.warnings) if (!shown.has(warning)) printWarning(warning);
    for (const file of report.stale) this.say(`stale: ${path.relative('.', file)}`);
    if (alwaysSummarise || results.length !== 1) {
      const counts = Object.entries(STATUS_WORDS).flatMap(([status, word]) => {
        const { length } = results.filter((result) => result.status === status);
        return length > 0 ? `${length} ${word}` : [];
      });
      if (report.removed.length > 0) counts.push(`${counted(report.removed.length, 'old file')} removed`);
      this.say(counts.join(', ') || 'nothing to do');
    }
    if (this.flags.json) printJson(report, 2);
    this.context.exitCode = report.errors.length + report.stale.length > 0 ? EXIT.failed : EXIT.ok;
  }

  private say(line: string): void {
    if (!this.flags.quiet) (this.flags.json ? printStatus : printResult)(line);
  }

  private showProgress({ file, share, finishedRigs, rigs }: Progress): void {
    const now = performance.now();
    if (this.flags.quiet || now - this.lastUpdate < INTERVAL[hasTerminal() ? 'terminal' : 'log']) return;
    this.lastUpdate = now;
    const label = `${rigs > 1 ? `${finishedRigs}/${rigs} ` : ''}${path.basename(file)}`;
    if (hasTerminal()) showBar(share, label);
    else printStatus(`${Math.floor(share * 100)}% ${label}`);
  }

  private showResult(result: RigResult): void {
    this.results.push(result);
    for (const warning of result.warnings) printWarning(warning);
    if (result.error !== undefined) printError(result.error);
    if (result.status !== 'written') return;
    this.say(`${result.file} → ${path.relative('.', path.dirname(result.outputs[0])) || '.'}`);
    for (const note of result.notes) this.say(`  ${note}`);
  }
}
