import { randomUUID } from 'node:crypto';
import { growBox } from '../../base/geometry/box.js';
import { windowExtent, windowOf } from '../../layout/index.js';
import { moveFault, type Fault } from '../markers/faults.js';
import type { LayerJob } from '../plan/layer-job.js';
import { Answers, type AnswerStore } from './answers.js';
import { claim, newClaims } from './claims.js';
import { fingerprintOf, jobFingerprint } from './fingerprint.js';
import { answerFrom } from './representative.js';
import type { WindowAnswer, WindowRequest } from './window-answer.js';
import type { WindowReply, WindowTask, WorkerSetup } from './worker.js';
import type { Workers } from './workers.js';

export interface RunOptions {
  readonly workers: Workers;
  readonly signal?: AbortSignal;
  readonly store?: AnswerStore;
  /** Computes every window and measures every spot, to check the short cuts against. */
  readonly isExhaustive?: boolean;
  /** `recalled` of those done were answered from the store. */
  readonly onWindows?: (done: number, total: number, recalled: number) => void;
}

type Settle<Task> = (answer: WindowAnswer, task: Task, reply: WindowReply) => void;

const MAX_BATCH = 8;

/** One layer's windows, on the workers. A lost worker fails the run. */
export class WindowRun {
  windows = 0;
  private total = 0;
  private readonly setup: WorkerSetup;
  private recalled = 0;
  private readonly answers: Answers;
  /** The keys that this run has met, and whether it computed them. */
  private readonly met = new Map<string, boolean>();

  constructor(
    private readonly job: LayerJob,
    asked: Pick<WindowRequest, 'wantsFaults' | 'weakest'>,
    expectedWindows: number,
    private readonly options: RunOptions,
  ) {
    const { store, isExhaustive = false } = options;
    this.answers = store && !isExhaustive ? store.open(fingerprintOf([jobFingerprint(job), asked])) : new Answers();
    const claims = newClaims(expectedWindows + this.answers.size);
    for (const key of this.answers.keys()) claim(claims, Buffer.from(key, 'base64'));
    this.setup = {
      id: randomUUID(),
      masks: [job.geometry, ...job.others],
      detector: job.detector.name,
      setup: job.setup,
      request: { ...asked, isExhaustive, plan: job.plan, dbuNm: 1000 * job.geometry.dbuUm },
      claims,
      needsMainThread: job.model?.trained.backend === 'gpu',
    };
  }

  get distinctWindows(): number {
    return this.met.size;
  }

  /** Passes each task's answer on as it comes, in the checked cell's coordinates. */
  async run<Task extends WindowTask>(
    tasks: readonly Task[],
    take: (answer: WindowAnswer, task: Task) => void,
  ): Promise<void> {
    const { plan, wantsFaults, weakest, isExhaustive } = this.setup.request;
    const { safeScore = 0 } = plan;
    const core = growBox(windowExtent(plan), -plan.haloDbu);
    const unsure: Task[] = [];
    const settle: Settle<Task> = (given, task, { key, representative }) => {
      const answer = representative ? answerFrom(given, representative, core, safeScore) : given;
      if (!answer) return void unsure.push(task);
      this.windows++;
      if (!this.met.get(key)) this.recalled++;
      take(this.placed(answer, task), task);
    };
    // A crowded window is refused now, and not when the scan comes to it. Later calls only follow faults further.
    if (this.total === 0) this.job.view.checkWindowLimits(tasks.map((task) => windowOf(task, plan)));
    this.total += tasks.length;
    await this.ask(tasks, safeScore > 0 && wantsFaults && weakest === 0 && !isExhaustive, settle);
    await this.ask(unsure, false, settle);
  }

  private async ask<Task extends WindowTask>(
    tasks: readonly Task[],
    allowsRepresentatives: boolean,
    settle: Settle<Task>,
  ): Promise<void> {
    const { workers, signal, onWindows } = this.options;
    // Tasks whose answer another worker is still computing.
    const waiting = new Map<string, [Task, WindowReply][]>();
    const receive = (task: Task, reply: WindowReply): void => {
      const { key, answer: fresh } = reply;
      const served = waiting.get(key) ?? [];
      served.push([task, reply]);
      waiting.set(key, served);
      const answer = fresh ?? this.answers.get(key);
      if (!answer) return;
      if (fresh) this.answers.add(key, fresh);
      if (fresh || !this.met.has(key)) this.met.set(key, Boolean(fresh));
      waiting.delete(key);
      for (const one of served) settle(answer, ...one);
    };

    let taken = 0;
    const failure = new AbortController();
    const feed = async (): Promise<void> => {
      // One for each feed, since Node warns of many listeners on one.
      const stop = AbortSignal.any([failure.signal, ...(signal ? [signal] : [])]);
      while (taken < tasks.length) {
        stop.throwIfAborted();
        // Smaller towards the end, so that the threads finish together.
        const size = Math.min(MAX_BATCH, Math.ceil((tasks.length - taken) / (8 * workers.count)));
        const batch = tasks.slice(taken, (taken += size));
        const replies = await workers.run({ ...this.setup, tasks: batch, allowsRepresentatives }, stop);
        stop.throwIfAborted();
        replies.forEach((reply, i) => receive(batch[i], reply));
        onWindows?.(this.windows, this.total, this.recalled);
      }
    };
    // Twice as many feeds as threads, so that no thread waits for its next batch.
    await Promise.all(Array.from({ length: 2 * workers.count }, feed)).catch((error: unknown) => {
      failure.abort();
      signal?.throwIfAborted();
      throw error;
    });
    if (waiting.size > 0) throw new Error(`No worker answered for ${waiting.size} windows.`);
  }

  private placed(answer: WindowAnswer, task: WindowTask): WindowAnswer {
    const { left, bottom } = windowOf(task, this.setup.request.plan);
    const place = (faults: readonly Fault[]): Fault[] => faults.map((fault) => moveFault(fault, left, bottom));
    return { faults: place(answer.faults), probed: answer.probed.map(place), weakest: place(answer.weakest) };
  }
}
