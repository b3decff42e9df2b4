import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { projectRoot } from './needs.js';

export const enginePath = join(projectRoot, 'dist/cli/main.js');

const CAPTURE = { encoding: 'utf8', maxBuffer: 1 << 28, timeout: 1_200_000 } as const;

/** Runs the built command line, and returns its status, stdout and stderr. */
export const engine = (...args: string[]) => spawnSync(process.execPath, [enginePath, ...args], CAPTURE);

/** The same, for a test that acts while it runs. `said` waits for a text on stderr. */
export function startEngine(args: string[], options = {}) {
  const child = spawn(process.execPath, [enginePath, ...args], options);
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (printed[stream] += chunk));
  const ended = once(child, 'close').then(([status]) => ({ status, ...printed }));
  async function said(pattern: RegExp) {
    while (!pattern.test(printed.stderr)) {
      const outcome = await Promise.race([once(child.stderr, 'data'), ended]);
      if ('status' in outcome && !pattern.test(printed.stderr))
        throw new Error(`It never said ${pattern}: ${printed.stderr}`);
    }
    return pattern.exec(printed.stderr);
  }
  return { child, ended, said };
}

/** Runs a program that must succeed, and returns its stdout. */
export function output(program: string, ...args: string[]) {
  const run = spawnSync(program, args, CAPTURE);
  if (run.status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${run.error ?? run.stderr}`);
  return run.stdout;
}

/** Runs a Python script of `test/klayout` in KLayout. Each variable becomes a global of the script. */
export function klayout(script: string, variables: Record<string, string> = {}) {
  const definitions = Object.entries(variables).flatMap(([name, value]) => ['-rd', `${name}=${value}`]);
  return output('klayout', '-b', '-r', join(projectRoot, 'test/klayout', script), ...definitions);
}
