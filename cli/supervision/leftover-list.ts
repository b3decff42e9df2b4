import { existsSync, renameSync, rmSync } from 'node:fs';
import type { Leftover, LeftoverNotice } from '../../engine/base/io/leftovers.js';

function attempt(action: () => unknown): void {
  try {
    action();
  } catch {
    // Usually it is gone already. If not, the rest must still be cleared up.
  }
}

/** What a supervised process has declared, and not yet withdrawn. */
export class LeftoverList {
  /** The files that it has moved into place. */
  readonly written = new Set<string>();
  private readonly byText = new Map<string, Leftover>();

  get awaited(): string | undefined {
    return [...this.byText.values()].find((leftover) => 'awaited' in leftover)?.awaited;
  }

  take({ leftover, isGone }: LeftoverNotice): void {
    if ('renames' in leftover) for (const [, to] of leftover.renames) this.written.add(to);
    if (isGone) this.byText.delete(JSON.stringify(leftover));
    else this.byText.set(JSON.stringify(leftover), leftover);
  }

  /** Only once the process has ended. */
  clearUp(): void {
    const all = [...this.byText.values()];
    this.byText.clear();
    for (const leftover of all) {
      if ('pid' in leftover) attempt(() => process.kill(leftover.pid, 'SIGKILL'));
      if ('renames' in leftover)
        for (const [from, to] of leftover.renames) attempt(() => existsSync(from) && renameSync(from, to));
    }
    for (const leftover of all) {
      if ('path' in leftover) attempt(() => rmSync(leftover.path, { recursive: true, force: true }));
    }
  }
}
