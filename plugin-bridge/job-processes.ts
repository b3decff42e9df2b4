// Jobs run in processes of their own. The server then always hears a `cancel`, and outlives a job that exhausts the heap.
import type { ChildProcess } from 'node:child_process';
import { JSONRPCErrorException } from 'json-rpc-2.0';
import { InputError } from '../engine/base/index.js';
import type { Explanations } from '../engine/report/index.js';
import type { Files } from './files.js';
import type { FromJob, Outcome, ToJob } from './job-messages.js';
import type { MethodName } from './protocol.js';

/** Starts a process that calls `runJobs`. Once it has `ended`, nothing of it is left. */
export type StartProcess = () => {
  readonly child: ChildProcess;
  readonly ended: Promise<{ readonly cause?: string }>;
};

export interface Job {
  readonly method: MethodName;
  readonly params: { readonly job: string };
  /** The connection's files. The job's results are added to them. */
  readonly files: Files;
  readonly explanations?: Explanations;
  readonly signal: AbortSignal;
  readonly notify: (name: string, params: unknown) => void;
}

export interface JobResult {
  readonly result: unknown;
  readonly explanations?: Explanations;
}

/** A cancelled job that stops within this leaves its process warm. Otherwise the process is killed. */
const GRACE_MS = 1000;

/** The job process numbered its results without knowing of the uploads that began meanwhile. */
function renumbered(result: unknown, numbers: ReadonlyMap<unknown, number>): unknown {
  const entries = Object.entries(result as Record<string, { file?: number } | undefined>);
  return Object.fromEntries(
    entries.map(([key, value]) => [
      key,
      numbers.has(value?.file) ? { ...value, file: numbers.get(value?.file) } : value,
    ]),
  );
}

class JobProcess {
  isAlive = true;
  readonly ended: Promise<{ readonly cause?: string }>;
  private readonly child: ChildProcess;
  /** The connection's files of which the process has a copy, and how many bytes of each. */
  private mirrored?: { readonly files: WeakRef<Files>; readonly bytes: Map<number, number> };
  private receive?: (message: FromJob | { readonly cause?: string }) => void;

  constructor(start: StartProcess) {
    ({ child: this.child, ended: this.ended } = start());
    this.child.on('message', (message: FromJob) => this.receive?.(message)).on('exit', () => (this.isAlive = false));
    void this.ended.then((ending) => this.receive?.(ending));
  }

  mirrors(files: Files): boolean {
    return this.mirrored?.files.deref() === files;
  }

  kill(): void {
    this.isAlive = false;
    this.child.kill('SIGKILL');
  }

  async run(job: Job): Promise<JobResult> {
    const { method, params, files, explanations, signal } = job;
    let killer: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      void this.send({ cancel: params.job });
      killer = setTimeout(() => this.kill(), GRACE_MS);
    };
    signal.addEventListener('abort', cancel);
    try {
      const chunks = new Map<number, Buffer[]>();
      const finished = this.outcomeOf(job, chunks);
      await this.sendFiles(job);
      signal.throwIfAborted();
      void this.send({ method, params, explanations });
      const outcome = await finished;
      if ('result' in outcome) {
        const numbers = new Map(outcome.made.map((head) => [head.number, files.adopt(head, chunks.get(head.number))]));
        return { ...outcome, result: renumbered(outcome.result, numbers) };
      }
      signal.throwIfAborted();
      if ('error' in outcome)
        throw new JSONRPCErrorException(outcome.error.message, outcome.error.code, outcome.error.data);
      throw new InputError(outcome.cause ?? "The job's process ended before the job did. The engine's log says why.");
    } finally {
      this.receive = undefined;
      signal.removeEventListener('abort', cancel);
      clearTimeout(killer);
    }
  }

  private outcomeOf({ notify }: Job, chunks: Map<number, Buffer[]>): Promise<Outcome | { readonly cause?: string }> {
    return new Promise((resolve) => {
      this.receive = (message) => {
        if ('notification' in message) notify(message.notification, message.params);
        else if ('chunk' in message) chunks.set(message.file, [...(chunks.get(message.file) ?? []), message.chunk]);
        else resolve(message);
      };
    });
  }

  /** Sends the content that the process lacks of each file whose number is among the parameters. */
  private async sendFiles({ files, params, signal }: Job): Promise<void> {
    const isSameConnection = this.mirrors(files);
    const { bytes } = (this.mirrored =
      this.mirrored && isSameConnection ? this.mirrored : { files: new WeakRef(files), bytes: new Map() });
    const heads = files.heads();
    const named = heads.filter(({ number }) => Object.values<unknown>(params).includes(number));
    const lacking = named.flatMap(({ number }) =>
      files.chunksOf(number, bytes.get(number)).map((chunk) => ({ file: number, chunk })),
    );
    await this.send({ heads, isSameConnection });
    for (const message of lacking) {
      signal.throwIfAborted();
      bytes.set(message.file, (bytes.get(message.file) ?? 0) + message.chunk.length);
      await this.send(message);
    }
  }

  /** A failure means that the process has gone, which `ended` tells. */
  private send(message: ToJob): Promise<unknown> {
    return new Promise((sent) => this.child.send(message, sent));
  }
}

/** A pool of job processes. It grows to the largest number of jobs that have run at once. */
export class JobProcesses {
  private readonly all = new Set<JobProcess>();
  /** The most recently used process is the last. */
  private idle: JobProcess[] = [];
  private isClosed = false;

  constructor(private readonly start: StartProcess) {
    this.idle.push(this.started());
  }

  get isBusy(): boolean {
    return [...this.all].some((one) => one.isAlive && !this.idle.includes(one));
  }

  async run(job: Job): Promise<JobResult> {
    const alive = this.idle.filter(({ isAlive }) => isAlive);
    const chosen = alive.find((one) => one.mirrors(job.files)) ?? alive.at(-1) ?? this.started();
    this.idle = alive.filter((one) => one !== chosen);
    try {
      return await chosen.run(job);
    } finally {
      if (!this.isClosed) this.idle.push(chosen.isAlive ? chosen : this.started());
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const one of this.all) one.kill();
    await Promise.all([...this.all].map(({ ended }) => ended));
  }

  private started(): JobProcess {
    const one = new JobProcess(this.start);
    this.all.add(one);
    void one.ended.then(() => this.all.delete(one));
    return one;
  }
}
