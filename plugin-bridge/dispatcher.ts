import { JSONRPCErrorException } from 'json-rpc-2.0';
import type { Job, JobProcesses } from './job-processes.js';
import { ERROR, type MethodName } from './protocol.js';
import { Session, type Threads } from './session.js';

/** The server's own session only greets and holds files. The job processes have the threads. */
const NO_THREADS = {} as Threads;

/** Answers one connection's short requests, and hands its jobs to the job processes. */
export class Dispatcher {
  private readonly session: Session;
  private running?: { readonly job: string; readonly controller: AbortController };

  constructor(
    private readonly processes: JobProcesses,
    private readonly notify: Job['notify'],
  ) {
    this.session = new Session(NO_THREADS, notify);
  }

  get isGreeted(): boolean {
    return this.session.isGreeted;
  }

  /** The parameters have been validated. */
  call(method: MethodName, params: object): unknown {
    if (!('job' in params)) return this.session.handlers[method](params as never);
    const named = params as Job['params'];
    return method === 'cancel' ? (this.cancel(named.job), {}) : this.runJob(method, named);
  }

  /** Without a name, whatever job is running. */
  cancel(job = this.running?.job): void {
    if (job === this.running?.job)
      this.running?.controller.abort(new JSONRPCErrorException('The job was cancelled.', ERROR.cancelled));
  }

  private async runJob(method: MethodName, params: Job['params']): Promise<unknown> {
    if (this.running) throw new JSONRPCErrorException(`The job ${this.running.job} is still running.`, ERROR.busy);
    const { session, notify } = this;
    const { files, explanations } = session;
    const controller = new AbortController();
    this.running = { job: params.job, controller };
    try {
      const done = await this.processes.run({ method, params, files, explanations, notify, signal: controller.signal });
      session.explanations = done.explanations;
      return done.result;
    } finally {
      this.running = undefined;
    }
  }
}
