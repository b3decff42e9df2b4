import { once } from 'node:events';
import { InputError } from '../engine/base/index.js';
import { defineCommand, EXIT, type ExitCode } from './command.js';
import { JOBS, wholeNumber } from './flags.js';
import { isOutOfMemory, outOfMemoryText } from './supervision/memory.js';
import { SupervisedProcess } from './supervision/supervised-process.js';
import { tell, untilInterrupted } from './terminal.js';

export const serve = defineCommand({
  usage: 'serve',
  summary: 'Serve scans to an editor, over JSON-RPC on a loopback WebSocket',
  flags: (parser) =>
    parser
      .options({
        port: wholeNumber('port', 'Default: a free one', 0),
        jobs: JOBS,
        'exit-with-stdin': {
          type: 'boolean',
          describe: 'End when standard input closes, as it does when the editor ends',
        },
      })
      .example('$0 serve --exit-with-stdin', '')
      .epilogue('Prints one line of JSON with the address and a new secret token. See docs/protocol.md.'),

  run: (flags) =>
    untilInterrupted(async (signal) => {
      const interrupted = once(signal, 'abort');
      // The other commands start sooner without the sockets.
      const { startServer } = await import('../plugin-bridge/server.js');
      const startProcess = (): SupervisedProcess => new SupervisedProcess(flags.jobs ? [`${flags.jobs}`] : [], true);
      const { url, port, token, isBusy, close } = await startServer({ port: flags.port, startProcess, log: tell });
      process.stdout.write(`${JSON.stringify({ url, port, token })}\n`);
      const editorEnded = flags['exit-with-stdin'] ? [once(process.stdin.resume(), 'end').catch(() => [])] : [];
      await Promise.race([interrupted, ...editorEnded]);
      process.stdin.destroy();
      const endsJob = isBusy();
      await close();
      if (endsJob) signal.throwIfAborted();
      return EXIT.clean;
    }),
});

/** What a process that `serve` started does. Its one argument, if any, is the number of threads. */
export async function runJobProcess([jobs]: readonly string[]): Promise<ExitCode> {
  const { runJobs } = await import('../plugin-bridge/job-runner.js');
  const reword = (error: unknown): unknown => (isOutOfMemory(error) ? new InputError(outOfMemoryText()) : error);
  await runJobs({ jobs: jobs ? Number(jobs) : undefined, log: tell, reword });
  return EXIT.clean;
}
