import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Piscina } from 'piscina';
import { InputError } from '../../base/io/input-error.js';
import runWindows, { type Refusal, type WindowBatch, type WindowReply } from './worker.js';

/** Worker threads, which stay warm from one layer and one scan to the next. */
export class Workers {
  private readonly piscina: Piscina<WindowBatch, WindowReply[] | Refusal>;
  private lastOnMainThread: Promise<unknown> = Promise.resolve();

  constructor(readonly count = availableParallelism()) {
    this.piscina = new Piscina({
      filename: createRequire(import.meta.url).resolve('#scan-worker'),
      // Two start at once, while the layer is being indexed. The others start when there is work for them.
      minThreads: Math.min(2, count),
      maxThreads: count,
      idleTimeout: 60_000,
      // Flags such as --eval or --import belong to the program that calls the library, not to its workers.
      execArgv: [],
      recordTiming: false,
      // A window's temporary objects then die young instead of being copied.
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    });
    // A worker's death also rejects its task, which is where it is reported.
    this.piscina.on('error', () => undefined);
  }

  /** An abort ends the thread that is at the batch, and another takes its place. */
  async run(batch: WindowBatch, signal?: AbortSignal): Promise<WindowReply[]> {
    const running = batch.needsMainThread ? this.runOnMainThread(batch) : this.piscina.run(batch, { signal });
    const replies = await running;
    if ('refusal' in replies) throw new InputError(replies.refusal);
    return replies;
  }

  /** The same threads, for a scan in which `check` may refuse a batch by throwing. */
  guardedBy(check: (batch: WindowBatch) => void): Workers {
    const run: Workers['run'] = async (batch, signal) => {
      check(batch);
      return this.run(batch, signal);
    };
    return Object.assign(Object.create(this) as Workers, { run });
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  /** One batch after another, as in a worker: an inspector has one set of buffers. */
  private runOnMainThread(batch: WindowBatch): Promise<WindowReply[] | Refusal> {
    const replies = this.lastOnMainThread.then(() => setImmediate(batch)).then(runWindows);
    this.lastOnMainThread = replies.catch(() => undefined);
    return replies;
  }
}
