import type { Command } from 'commander';
import type { Report } from '../../src/batch/report.js';
import { type CliContext, commander, EXIT_CODES } from '../context.js';
import { addRunFlags, type RunFlags, withExamples } from '../flags.js';
import { Reporter } from '../reporter.js';
import { printStatus } from '../terminal.js';

interface BuildFlags extends RunFlags {
  force?: boolean;
  check?: boolean;
  watch?: boolean;
  overwrite?: boolean;
  cacheDir?: string;
}

async function runBuild(config: string | undefined, flags: BuildFlags, context: CliContext): Promise<void> {
  const reporter = new Reporter(flags, context);
  const { force, check, overwrite, cacheDir } = flags;
  const options = { config, force, overwrite, cacheDir, ...reporter.runOptions() };
  if (!flags.watch) {
    const { build } = await import('../../src/incremental/build.js');
    reporter.finish(await build({ ...options, check }), true);
    return;
  }
  const { watch } = await import('../../src/incremental/watch.js');
  const onBuild = (report: Report): void => {
    reporter.finish(report, true);
    if (!flags.quiet) printStatus('watching for changes; Ctrl-C stops');
  };
  await watch({ ...options, onBuild });
  context.exitCode = EXIT_CODES.ok;
}

export function buildCommand(context: CliContext): Command {
  const command = new commander.Command('build')
    .description('Runs every job of a config, skipping what is up to date.')
    .argument('[config]', 'the config file (default: rigbake.config.json)')
    .option('--force', 'bakes everything, up to date or not')
    .addOption(
      new commander.Option('--check', 'writes nothing, and exits with 1 if anything is stale').conflicts([
        'force',
        'watch',
      ]),
    )
    .option('--watch', 'builds again whenever a rig, a preset or the config is saved')
    .option('--overwrite', 'replaces a rig, or a part of one, that is in the way; never one that the build reads')
    .option(
      '--cache-dir <dir>',
      'the folder of the cache, which only saves time (default: .rigbake-cache beside the config)',
    );
  addRunFlags(command).action((config: string | undefined, flags: BuildFlags) => runBuild(config, flags, context));
  return withExamples(command, 'build', 'build --shard 2/4');
}
