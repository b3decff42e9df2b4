import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot } from './needs.js';

export const enginePath = join(projectRoot, 'dist/cli/main.js');

const CAPTURE = { encoding: 'utf8', maxBuffer: 1 << 28, timeout: 1_200_000 } as const;

/** Runs the built command line, and returns its status, stdout and stderr. */
export const engine = (...args: string[]) => spawnSync(process.execPath, [enginePath, ...args], CAPTURE);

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
