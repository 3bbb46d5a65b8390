import type { RendererSetup } from '../../render/renderer.js';
import type { TASKS } from './tasks.js';

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

/** A rig that threads keep between tasks. */
export interface Scene {
  id: number;
  subject: RendererSetup;
}

/** Memory that all threads share. Each gets it only once, since every arrival counts towards its next garbage collection. */
export interface Store {
  id: number;
  memory: SharedArrayBuffer;
}

export type Request =
  /** A scene's subject and a store's memory come with the first task that needs them. */
  | {
      task: TaskName;
      input: unknown;
      scene?: number;
      subject?: RendererSetup;
      store?: number;
      memory?: SharedArrayBuffer;
    }
  | { release: number };

export type Response =
  | { output: unknown }
  /** Without a remedy, it was unexpected. */
  | { reason: string; remedy?: string; file?: string };
