import fs from 'node:fs';
import path from 'node:path';
import type { Report } from './batch/report.js';
import { build } from './incremental/build.js';
import { CONFIG_NAME } from './incremental/config.js';
import { findRecordFolders } from './incremental/record-folders.js';
import { watch } from './incremental/watch.js';
import { realPath } from './output/paths.js';
import { RECORDS_FOLDER } from './output/record.js';

export interface PluginOptions {
  /** Relative to Vite's root; rigbake.config.json by default. */
  config?: string;
  /** Threads; by default, the available cores. */
  jobs?: number;
}

/** The little that the plugin uses of Vite, so that rigbake does not depend on its types. */
interface ViteConfig {
  root: string;
  command: string;
  /** Absolute; empty if there is none. */
  publicDir: string;
  build: { watch?: unknown; outDir: string; copyPublicDir: boolean };
  logger: Record<'info' | 'warn' | 'error', (message: string) => void>;
}

interface VitePlugin {
  name: string;
  configResolved(config: ViteConfig): void;
  configureServer(server: { ws: { send(payload: { type: 'full-reload' }): void } }): void;
  buildStart(): Promise<void>;
  writeBundle(): void;
  closeBundle(): Promise<void>;
  closeWatcher(): Promise<void>;
}

/** Vite copies its public folder whole, records included. A game has no use for them, so the copies are removed. */
function removeCopiedRecords({ root, publicDir, build: { outDir, copyPublicDir } }: ViteConfig): void {
  if (!publicDir || !copyPublicDir) return;
  const dist = path.resolve(root, outDir);
  for (const folder of findRecordFolders(dist)) {
    const copy = path.join(folder, RECORDS_FOLDER);
    const original = path.join(publicDir, path.relative(dist, copy));
    // A job that writes straight into Vite's output folder still needs its records.
    if (fs.existsSync(original) && realPath(copy) !== realPath(original)) fs.rmSync(copy, { recursive: true });
  }
}

/** Runs a rigbake config before Vite builds, and again whenever a rig changes while Vite serves or watches. */
export default function rigbake(options: PluginOptions = {}): VitePlugin {
  let vite: ViteConfig;
  let reload: (() => void) | undefined;
  let firstBuild: Promise<void> | undefined;
  let watching: Promise<void> | undefined;
  const stop = new AbortController();

  const log = ({ written, warnings, errors }: Report): void => {
    for (const warning of warnings) vite.logger.warn(`[rigbake] ${warning}`);
    for (const error of errors) vite.logger.error(`[rigbake] ${error}`);
    if (written.length > 0) vite.logger.info(`[rigbake] wrote ${written.length} files`);
  };

  const start = async (): Promise<void> => {
    const settings = {
      config: path.resolve(vite.root, options.config ?? CONFIG_NAME),
      jobs: options.jobs,
      signal: stop.signal,
    };
    if (vite.command === 'build' && !vite.build.watch) {
      const report = await build(settings);
      log({ ...report, errors: [] });
      if (report.errors.length > 0) throw new Error(report.errors.join('\n'));
      return;
    }
    await new Promise<void>((built, reject) => {
      const onBuild = (report: Report): void => {
        log(report);
        if (report.written.length + report.removed.length > 0) reload?.();
        built();
      };
      watching = watch({ ...settings, onBuild }).then(built, reject);
    });
  };

  const close = async (): Promise<void> => {
    stop.abort();
    await watching;
  };

  return {
    name: 'rigbake',
    configResolved(config) {
      vite = config;
    },
    configureServer(server) {
      reload = () => server.ws.send({ type: 'full-reload' });
    },
    buildStart() {
      firstBuild = (watching && firstBuild) || start();
      return firstBuild;
    },
    writeBundle: () => removeCopiedRecords(vite),
    closeBundle: async () => (vite.command === 'serve' ? close() : undefined),
    closeWatcher: close,
  };
}
