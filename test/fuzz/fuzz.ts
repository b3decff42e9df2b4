import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { scratchFolder } from '../support/scratch.js';

/** Far above what any case needs, so that only a hang or a runaway reaches them. */
const [PATIENCE_MS, HEAP_MB, MAX_MB] = [60_000, 512, 1024];

/** Gives each sample changed by each seed to its parser. A case must be read, or refused with an InputError. */
export async function fuzz(firstSeed: number, endSeed: number) {
  const execArgv = ['--import', 'tsx', `--max-old-space-size=${HEAP_MB}`];
  const child = fork(join(import.meta.dirname, 'cases.ts'), [scratchFolder(), `${firstSeed}`, `${endSeed}`], {
    execArgv,
  });
  const counts: Record<string, { good: number; read: number; refused: number }> = {};
  const failures: string[] = [];
  let running = 'the start';
  const watchdog = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  child.on('message', ({ name, seed, outcome, megabytes }) => {
    watchdog.refresh();
    running = `${name}, seed ${seed}`;
    if (!outcome) return;
    counts[name] ??= { good: 0, read: 0, refused: 0 };
    if (outcome in counts[name]) counts[name][outcome]++;
    else failures.push(`${running}: ${outcome}`);
    if (megabytes > MAX_MB) child.kill('SIGKILL');
  });
  const [status] = await once(child, 'exit');
  clearTimeout(watchdog);
  if (status !== 0) failures.push(`${running}: it hung, crashed or passed ${MAX_MB} MB`);
  return { counts, failures };
}
