import { randomUUID } from 'node:crypto';
import { newClaims } from './claims.js';
import { moveFault, type Fault } from './faults.js';
import type { LayerJob } from './layer-job.js';
import type { Question, WindowAnswer } from './window-answer.js';
import { windowOf } from './window-grid.js';
import type { WindowReply, WindowTask, WorkerSetup } from './worker.js';
import type { Workers } from './workers.js';

export interface RunOptions {
  readonly workers: Workers;
  readonly signal?: AbortSignal;
  readonly onWindows?: (done: number, total: number) => void;
}

const LARGEST_BATCH = 8;

/** One layer's windows, on the workers. A lost worker fails the run. */
export class WindowRun {
  windows = 0;
  private total = 0;
  private readonly setup: WorkerSetup;
  private readonly answers = new Map<string, WindowAnswer>();

  constructor(
    job: LayerJob,
    asked: Pick<Question, 'wantsFaults' | 'weakest'>,
    expectedWindows: number,
    private readonly options: RunOptions,
  ) {
    this.setup = {
      id: randomUUID(),
      masks: [job.geometry, ...job.others],
      detector: job.detector.name,
      setup: job.setup,
      question: { ...asked, plan: job.plan, dbuNm: 1000 * job.geometry.dbuUm },
      claims: newClaims(expectedWindows),
      needsMainThread: job.model?.trained.backend === 'gpu',
    };
  }

  get distinctWindows(): number {
    return this.answers.size;
  }

  /** Passes each task's answer on as it comes, in the checked cell's coordinates. */
  async run<Task extends WindowTask>(
    tasks: readonly Task[],
    take: (answer: WindowAnswer, task: Task) => void,
  ): Promise<void> {
    const { workers, signal, onWindows } = this.options;
    const batchSize = Math.min(LARGEST_BATCH, Math.ceil(tasks.length / (8 * workers.count)));
    // Tasks whose answer another worker is still computing.
    const waiting = new Map<string, Task[]>();
    const receive = (task: Task, { key, answer = this.answers.get(key) }: WindowReply): void => {
      const served = waiting.get(key) ?? [];
      served.push(task);
      waiting.set(key, served);
      if (!answer) return;
      this.answers.set(key, answer);
      waiting.delete(key);
      for (const one of served) take(this.placed(answer, one), one);
    };

    this.total += tasks.length;
    let taken = 0;
    let hasFailed = false;
    const feed = async (): Promise<void> => {
      while (taken < tasks.length) {
        signal?.throwIfAborted();
        const batch = tasks.slice(taken, (taken += batchSize));
        const replies = await workers.run({ ...this.setup, tasks: batch });
        if (hasFailed) return;
        replies.forEach((reply, i) => receive(batch[i], reply));
        onWindows?.((this.windows += replies.length), this.total);
      }
    };
    // Twice as many feeds as threads, so that no thread waits for its next batch.
    await Promise.all(Array.from({ length: 2 * workers.count }, feed)).catch((error: unknown) => {
      hasFailed = true;
      throw error;
    });
    if (waiting.size > 0) throw new Error(`No worker answered for ${waiting.size} windows.`);
  }

  private placed(answer: WindowAnswer, task: WindowTask): WindowAnswer {
    const { left, bottom } = windowOf(task, this.setup.question.plan);
    const place = (faults: readonly Fault[]): Fault[] => faults.map((fault) => moveFault(fault, left, bottom));
    return { faults: place(answer.faults), probed: answer.probed.map(place), weakest: place(answer.weakest) };
  }
}
