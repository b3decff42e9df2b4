import { existsSync, renameSync, rmSync } from 'node:fs';
import type { CleanupNotice, CleanupTask } from '../../engine/base/io/cleanup.js';

function attempt(action: () => unknown): void {
  try {
    action();
  } catch {
    // Usually the file or process is gone already. If not, the other tasks must still run.
  }
}

/** The cleanup tasks that a supervised process has registered, and not yet marked as done. */
export class CleanupList {
  /** The files that the process has moved into place. */
  readonly written = new Set<string>();
  private readonly byText = new Map<string, CleanupTask>();

  get awaited(): string | undefined {
    return [...this.byText.values()].find((task) => 'awaited' in task)?.awaited;
  }

  take({ task, isDone }: CleanupNotice): void {
    if ('renames' in task) for (const [, to] of task.renames) this.written.add(to);
    if (isDone) this.byText.delete(JSON.stringify(task));
    else this.byText.set(JSON.stringify(task), task);
  }

  /** Call it only once the process has ended. */
  run(): void {
    const all = [...this.byText.values()];
    this.byText.clear();
    for (const task of all) {
      if ('pid' in task) attempt(() => process.kill(task.pid, 'SIGKILL'));
      if ('renames' in task)
        for (const [from, to] of task.renames) attempt(() => existsSync(from) && renameSync(from, to));
    }
    for (const task of all) {
      if ('path' in task) attempt(() => rmSync(task.path, { recursive: true, force: true }));
    }
  }
}
