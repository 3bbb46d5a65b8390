import type { LoadedTask, Task } from '../commands/command.js';
import { type LoadedRig, loadRigFile } from '../formats/load.js';
import type { RigInput } from '../output/names.js';
import type { LoadAttempt } from '../output/rig-parts.js';
import { FolderListings } from '../support/folder-listings.js';
import { FileAccessLog } from '../support/storage.js';
import { timed } from '../support/timed.js';

/** The most bytes of source files whose rigs wait in memory for their bake. A parsed rig takes several times that. */
const KEPT_BYTES = 32 * 2 ** 20;

export interface Loading {
  /** Filled in as the rig loads. If the load fails, it shows how far it got. */
  accessLog: FileAccessLog;
  loaded: Promise<LoadedRig>;
}

/** Loads a run's rigs. A rig that is needed ahead of its bake is kept for the bake, as far as memory allows. */
export class RigLoader {
  private readonly waiting: Set<RigInput>;
  private readonly kept = new Map<RigInput, Loading & { bytes: number }>();
  private readonly listings = new FolderListings();
  private keptBytes = 0;

  constructor(toBake: Task[] = []) {
    this.waiting = new Set(toBake.flatMap(({ rigs }) => rigs));
  }

  /** Resolves once the load has ended, whether or not it worked. */
  async loadAhead(rig: RigInput): Promise<Loading & LoadAttempt> {
    const loading = this.kept.get(rig) ?? this.load(rig);
    const [{ status }] = await Promise.allSettled([loading.loaded]);
    const bytes = [...loading.accessLog.read.values()].reduce((sum, { length }) => sum + length, 0);
    if (this.waiting.has(rig) && !this.kept.has(rig) && this.keptBytes + bytes <= KEPT_BYTES) {
      this.kept.set(rig, { ...loading, bytes });
      this.keptBytes += bytes;
    }
    return { ...loading, failed: status === 'rejected' };
  }

  /** Loads a task's rigs to learn what the task would do, with nothing said to the user. */
  async loadTaskAhead(task: Task): Promise<LoadedTask> {
    const ignore = (): void => undefined;
    const rigs: LoadedTask['rigs'] = [];
    for (const rig of task.rigs)
      rigs.push({ ...rig, loaded: await (await this.loadAhead(rig)).loaded, warn: ignore, note: ignore });
    return { task, rigs };
  }

  loadToBake(rig: RigInput): Loading {
    const kept = this.kept.get(rig);
    this.waiting.delete(rig);
    this.kept.delete(rig);
    this.keptBytes -= kept?.bytes ?? 0;
    return kept ?? this.load(rig);
  }

  private load({ input, settings }: RigInput): Loading {
    const accessLog = new FileAccessLog(this.listings);
    return { accessLog, loaded: timed('load', () => loadRigFile(input, settings, accessLog)) };
  }
}
