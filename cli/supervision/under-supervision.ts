// The child's side of `SupervisedProcess`.
import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { isatty, WriteStream } from 'node:tty';
import { Worker } from 'node:worker_threads';
import { CLEANUP_CHANNEL } from '../../engine/base/io/cleanup.js';

const FULL_PIPE_WAIT_MS = 2;

/**
 * Kills this process when the supervisor dies, which closes the lifeline. It runs in a thread of its own, as the main
 * one may be busy.
 */
const WATCHDOG = `
  new (require('node:net').Socket)({ fd: require('node:worker_threads').workerData })
    .on('error', () => undefined)
    .on('close', () => process.kill(process.pid, 'SIGKILL'))
    .resume();`;

/** What is written must have left this process before the next step, which may be its last. */
function writeNow(descriptor: number, bytes: Buffer): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE') return;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}

function streamTo(descriptor: number): Writable {
  if (isatty(descriptor)) return new WriteStream(descriptor);
  return new Writable({
    write(bytes: Buffer, _, done) {
      try {
        writeNow(descriptor, bytes);
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });
}

export function acceptSupervision(firstDescriptor: number): void {
  const [stderr, notices, lifeline] = [0, 1, 2].map((i) => firstDescriptor + i);
  // Descriptor 2 is left to V8. Messages go straight to the user, and so stay in order with the results.
  Object.defineProperty(process, 'stderr', { value: streamTo(stderr) });
  CLEANUP_CHANNEL.subscribe((notice) => writeNow(notices, Buffer.from(`${JSON.stringify(notice)}\n`)));
  new Worker(WATCHDOG, { eval: true, workerData: lifeline, execArgv: [], env: {} }).unref();
}
