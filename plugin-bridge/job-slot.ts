import { JSONRPCErrorException } from 'json-rpc-2.0';
import { ERROR } from './protocol.js';

/** Runs one job at a time, and can cancel it. */
export class JobSlot {
  private running?: { readonly job: string; readonly controller: AbortController };

  async run<Result>(job: string, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.running) throw new JSONRPCErrorException(`The job ${this.running.job} is still running.`, ERROR.busy);
    this.running = { job, controller: new AbortController() };
    try {
      return await work(this.running.controller.signal);
    } finally {
      this.running = undefined;
    }
  }

  /** Without a name, it cancels whatever job is running. */
  cancel(job = this.running?.job): void {
    if (job === this.running?.job)
      this.running?.controller.abort(new JSONRPCErrorException('The job was cancelled.', ERROR.cancelled));
  }
}
