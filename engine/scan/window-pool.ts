import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { newClaims } from './claims.js';
import { moveFault, type Fault } from './faults.js';
import type { WindowAnswer } from './window-answer.js';
import { windowOf } from './window-grid.js';
import type { WindowReply, WindowTask, WorkerSetup } from './worker.js';

export interface PoolOptions {
  readonly jobs: number;
  readonly signal?: AbortSignal;
  readonly onWindows?: (done: number, total: number) => void;
}

const LARGEST_BATCH = 8;

/** Runs one layer's windows on worker threads. A lost worker fails the run. */
export class WindowPool {
  private readonly piscina: Piscina<readonly WindowTask[], WindowReply[]>;
  private readonly threads: number;
  private readonly answers = new Map<string, WindowAnswer>();
  private done = 0;
  private total = 0;

  constructor(
    private readonly setup: Omit<WorkerSetup, 'claims'>,
    expectedWindows: number,
    private readonly options: PoolOptions,
  ) {
    this.threads = Math.max(1, Math.min(options.jobs, Math.ceil(expectedWindows / 4)));
    this.piscina = new Piscina({
      filename: createRequire(import.meta.url).resolve('#scan-worker'),
      workerData: { ...setup, claims: newClaims(expectedWindows) } satisfies WorkerSetup,
      minThreads: this.threads,
      maxThreads: this.threads,
      // Flags such as --eval or --import belong to the program that calls the library, not to its workers.
      execArgv: [],
      recordTiming: false,
      // A window's temporary objects then die young instead of being copied.
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    });
    // A worker's death also rejects its task, which is where it is reported.
    this.piscina.on('error', () => undefined);
  }

  get windows(): number {
    return this.done;
  }

  get distinctWindows(): number {
    return this.answers.size;
  }

  /** The answers, in the order of the tasks and in the checked cell's coordinates. */
  async run(tasks: readonly WindowTask[]): Promise<WindowAnswer[]> {
    const keys = new Array<string>(tasks.length);
    const batchSize = Math.min(LARGEST_BATCH, Math.ceil(tasks.length / (8 * this.threads)));
    this.total += tasks.length;
    let taken = 0;
    const feed = async (): Promise<void> => {
      while (taken < tasks.length) {
        this.options.signal?.throwIfAborted();
        const first = taken;
        taken += batchSize;
        const replies = await this.piscina.run(tasks.slice(first, taken));
        replies.forEach(({ key, answer }, i) => {
          keys[first + i] = key;
          if (answer) this.answers.set(key, answer);
        });
        this.options.onWindows?.((this.done += replies.length), this.total);
      }
    };
    // Twice as many feeds as threads, so that no thread waits for its next batch.
    await Promise.all(Array.from({ length: 2 * this.threads }, feed));
    return tasks.map((task, i) => this.placed(task, keys[i]));
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  private placed(task: WindowTask, key: string): WindowAnswer {
    const answer = this.answers.get(key);
    if (!answer) throw new Error(`No worker answered for the window at column ${task.column}, row ${task.row}.`);
    const { left, bottom } = windowOf(task, this.setup.question.plan);
    const place = (faults: readonly Fault[]): Fault[] => faults.map((fault) => moveFault(fault, left, bottom));
    return { faults: place(answer.faults), probed: answer.probed.map(place), weakest: place(answer.weakest) };
  }
}
