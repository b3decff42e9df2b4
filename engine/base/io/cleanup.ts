// What must be cleaned up if this process is killed now. The program's supervisor listens, and does it.
import { channel } from 'node:diagnostics_channel';

export type CleanupTask =
  /** A temporary file, or a lock's folder. */
  | { readonly path: string }
  /** A child process or, if negative, its group. */
  | { readonly pid: number }
  /** Renames that must all happen once one has. */
  | { readonly renames: readonly (readonly [from: string, to: string])[] }
  /** What only this process can clean up, such as a job on a farm. The supervisor waits for it. */
  | { readonly awaited: string };

export interface CleanupNotice {
  readonly task: CleanupTask;
  readonly isDone: boolean;
}

export const CLEANUP_CHANNEL = channel('klayout-hotspots:cleanup');

/** Call this before creating what needs cleaning up, and call the result once that is gone. */
export function registerCleanup(task: CleanupTask): () => void {
  const publish = (isDone: boolean): void => CLEANUP_CHANNEL.publish({ task, isDone } satisfies CleanupNotice);
  publish(false);
  return () => publish(true);
}
