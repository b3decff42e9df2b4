import type { Job, JobProcesses } from './job-processes.js';
import type { MethodName } from './protocol.js';
import { Session, type Threads } from './session.js';

/** The server's own session only greets, holds files and cancels. The job processes have the threads. */
const NO_THREADS = {} as Threads;

/** Answers one connection's short requests, and hands its jobs to the job processes. */
export class Dispatcher {
  private readonly session: Session;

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
    const { session, notify } = this;
    if (method === 'cancel' || !('job' in params)) return session.handlers[method](params as never);
    const named = params as Job['params'];
    return session.jobs.run(named.job, async (signal) => {
      const { files, explanations } = session;
      const done = await this.processes.run({ method, params: named, files, explanations, notify, signal });
      session.explanations = done.explanations;
      return done.result;
    });
  }

  /** Cancels whatever job is running. */
  cancel(): void {
    this.session.jobs.cancel();
  }
}
