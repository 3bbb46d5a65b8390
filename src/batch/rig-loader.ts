import { type LoadedRig, loadRigFile } from '../formats/load.js';
import type { SourceRig } from '../output/source-files.js';
import { FileAccessLog } from '../support/storage.js';
import { timed } from '../support/timed.js';

/** Of the files of rigs that wait for their bake. Parsed, a rig takes several times its files' size. */
const KEPT_BYTES = 32 * 2 ** 20;

export interface Loading {
  /** Filled in as the rig loads, and as far as it got if it fails. */
  accessLog: FileAccessLog;
  loaded: Promise<LoadedRig>;
}

function load({ input, settings }: SourceRig): Loading {
  const accessLog = new FileAccessLog();
  return { accessLog, loaded: timed('load', () => loadRigFile(input, settings, accessLog)) };
}

/** Loads a run's rigs. One that is needed ahead of its bake is kept for it, as far as memory allows. */
export class RigLoader {
  private readonly waiting: Set<SourceRig>;
  private readonly kept = new Map<SourceRig, Loading & { bytes: number }>();
  private keptBytes = 0;

  constructor(toBake: SourceRig[]) {
    this.waiting = new Set(toBake);
  }

  /** Resolves once the load has ended, well or not. */
  async loadAhead(rig: SourceRig): Promise<Loading & { failed: boolean }> {
    const loading = this.kept.get(rig) ?? load(rig);
    const [{ status }] = await Promise.allSettled([loading.loaded]);
    const bytes = [...loading.accessLog.read.values()].reduce((sum, { length }) => sum + length, 0);
    if (this.waiting.has(rig) && !this.kept.has(rig) && this.keptBytes + bytes <= KEPT_BYTES) {
      this.kept.set(rig, { ...loading, bytes });
      this.keptBytes += bytes;
    }
    return { ...loading, failed: status === 'rejected' };
  }

  loadToBake(rig: SourceRig): Loading {
    const kept = this.kept.get(rig);
    this.waiting.delete(rig);
    this.kept.delete(rig);
    this.keptBytes -= kept?.bytes ?? 0;
    return kept ?? load(rig);
  }
}
