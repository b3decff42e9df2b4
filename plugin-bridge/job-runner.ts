// The inside of a job process: it runs the server's jobs one at a time, and stays warm between them.
import { once } from 'node:events';
import { WarmAnswers, Workers } from '../engine/scan/index.js';
import { rpcErrorOf } from './errors.js';
import type { FromJob, ToJob } from './job-messages.js';
import { Session } from './session.js';

export interface JobRunnerOptions {
  readonly jobs?: number;
  readonly log: (message: string) => void;
  /** Turns an error that is no bug, such as a lack of memory, into a message for the user. */
  readonly reword: (error: unknown) => unknown;
}

const send = (message: FromJob): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));

/** Resolves when the server disconnects. */
export async function runJobs({ jobs, log, reword }: JobRunnerOptions): Promise<void> {
  const threads = { workers: new Workers(jobs), store: new WarmAnswers(), jobs };
  const newSession = (): Session => new Session(threads, (notification, params) => void send({ notification, params }));
  let session = newSession();

  async function run({ method, params, explanations }: Extract<ToJob, { method: unknown }>): Promise<void> {
    const { files, handlers } = session;
    const before = files.heads().map(({ number }) => number);
    session.explanations = explanations;
    try {
      const result = await handlers[method](params as never);
      const made = files.heads().filter(({ number }) => !before.includes(number));
      for (const { number } of made) {
        for (const chunk of files.chunksOf(number)) await send({ file: number, chunk });
        files.release(number);
      }
      await send({ result, made, explanations: session.explanations });
    } catch (error) {
      await send({ error: rpcErrorOf(reword(error), log) });
    }
  }

  process.on('message', (message: ToJob) => {
    if ('heads' in message) {
      if (!message.isSameConnection) session = newSession();
      session.files.mirror(message.heads);
    } else if ('chunk' in message) session.files.fill(message.file, message.chunk);
    else if ('cancel' in message) session.jobs.cancel(message.cancel);
    else void run(message);
  });
  await once(process, 'disconnect');
  await threads.workers.close();
}
