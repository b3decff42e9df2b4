// Messages and progress go to stderr, results to stdout.
import { SingleBar } from 'cli-progress';
import { batched, InputError, printable } from '../engine/base/index.js';
import { INTERRUPTED, STOP_SIGNALS } from './command.js';

export function tell(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** For a result that may not fit into one string. It waits for a slow reader, and stops when that has gone. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const text of batched(pieces)) {
    if (await new Promise((resolve) => process.stdout.write(text, resolve))) return;
  }
}

const LOG_INTERVAL_MS = 5000;

/** A bar on a terminal; in a log, a plain line every few seconds. */
export class Progress {
  private bar?: SingleBar;
  private loggedAt = performance.now();

  /** Without a unit, a log gets only the percentage. */
  show(label: string, done: number, total: number, unit?: string): void {
    if (process.stderr.isTTY) {
      if (!this.bar) {
        this.bar = new SingleBar({
          format: '{label} {bar} {percentage} %, {eta_formatted} left',
          barsize: 30,
          clearOnComplete: true,
          linewrap: true,
          etaBuffer: 100,
        });
        this.bar.start(total, done, { label });
      }
      this.bar.setTotal(total);
      this.bar.update(done, { label });
    } else if (done === total || performance.now() - this.loggedAt > LOG_INTERVAL_MS) {
      this.loggedAt = performance.now();
      const percentage = `${Math.floor((100 * done) / total)} %`;
      tell(`${label}: ${unit ? `${done} of ${total} ${unit} (${percentage})` : percentage}`);
    }
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

/** Runs work that a signal lets stop in good order. If it is slow to, the supervisor ends it and clears up. */
export async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => controller.abort(new InputError(INTERRUPTED));
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    // Ctrl-C comes twice: from the terminal, and from the supervisor.
    if (!controller.signal.aborted) for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
