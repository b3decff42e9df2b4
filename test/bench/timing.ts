// Whole commands, timed by GNU time.
import { spawnSync } from 'node:child_process';
import { shared } from '../support/needs.js';
import { enginePath, output } from '../support/programs.js';

export function timeProgram(program: string, ...args: string[]) {
  const run = spawnSync('/usr/bin/time', ['-f', '%e %U %M', process.execPath, program, ...args], {
    encoding: 'utf8',
  });
  if (run.status !== 0) throw new Error(`engine ${args.join(' ')} failed: ${run.error ?? run.stderr}`);
  const [seconds, cpuSeconds, kilobytes] = run.stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { seconds, cpuSeconds, megabytes: Math.round(kilobytes / 1024), stdout: run.stdout };
}

export const timeEngine = (...args: string[]) => timeProgram(enginePath, ...args);

export const timeBatch = (...args: string[]) =>
  timeEngine('batch', ...args, ...(args.includes('--jobs') ? [] : ['--jobs', '2']), '--fail-on', 'never');

export const yardstick = ({ path, layer, rules }) =>
  JSON.parse(output(shared('tools/yardstick'), path, layer, ...rules));
