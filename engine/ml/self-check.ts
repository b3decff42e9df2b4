// Tries a back end in a child process, where a crash or a hang of native code does no harm.
import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { registerCleanup } from '../base/io/cleanup.js';

export interface Verdict {
  readonly usable: boolean;
  /** What was found, as a clause such as "it passed its self-check". */
  readonly reason: string;
}

/** A first start of CUDA may compile its kernels. */
const TIME_LIMIT_MS = 60_000;

/** Checks the native package at `gpuEntry`, or wasm without one. */
export function selfCheck(gpuEntry?: string, timeLimitMs = TIME_LIMIT_MS): Promise<Verdict> {
  const program = createRequire(import.meta.url).resolve('#self-check');
  const child = spawn(process.execPath, gpuEntry ? [program, gpuEntry] : [program], {
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  if (child.pid) child.on('exit', registerCleanup({ pid: child.pid }));
  let verdict: Verdict | undefined;
  let lastWords = '';
  child.stderr?.on('data', (chunk) => (lastWords = `${lastWords}${chunk}`.slice(-2000)));
  child.on('message', (message) => (verdict = message as Verdict));

  return new Promise((resolve) => {
    const finish = (found: Verdict): void => {
      clearTimeout(timer);
      resolve(found);
    };
    const fail = (reason: string): void => finish({ usable: false, reason });
    const timer = setTimeout(() => {
      // A process stuck in a driver may outlive even SIGKILL, and must not keep this one waiting.
      child.kill('SIGKILL');
      child.stderr?.destroy();
      child.channel?.unref();
      child.unref();
      fail(`its self-check did not finish in ${timeLimitMs / 1000} s`);
    }, timeLimitMs);
    child.on('error', (error) => fail(`its self-check could not start: ${error.message}`));
    child.on('close', (status, signal) => {
      if (verdict && status === 0) return finish(verdict);
      const lastLine = lastWords.trim().split('\n').at(-1);
      return fail(`its self-check crashed with ${signal ?? `exit code ${status}`}${lastLine ? `: ${lastLine}` : ''}`);
    });
  });
}
