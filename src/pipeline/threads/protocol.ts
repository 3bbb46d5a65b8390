import type { Subject } from '../../render/renderer.js';
import type { TASKS } from './tasks.js';

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

/** A rig that threads keep between tasks. */
export interface Scene {
  id: number;
  subject: Subject;
}

export type Request =
  /** A scene's subject comes with the first task that needs it. */
  { task: TaskName; input: unknown; scene?: number; subject?: Subject } | { release: number };

export type Response =
  | { output: unknown }
  /** Without a remedy, it was unexpected. */
  | { reason: string; remedy?: string; file?: string };
