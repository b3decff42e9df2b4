// Slurm's three commands: submit an array job, ask how its tasks stand, and cancel it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { registerCleanup } from '../../base/io/cleanup.js';
import { InputError } from '../../base/io/input-error.js';

export interface ArrayJob {
  readonly id: string;
  /** The flag that names the job's cluster, if that is not the local one. */
  readonly where: readonly string[];
}

export interface Task {
  readonly index: number;
  readonly isWaiting: boolean;
  /** Why the task waits, in Slurm's word. */
  readonly reason: string;
}

/** These options would change which tasks run or what they do, hide the job's number, or keep sbatch from returning. */
const RESERVED = ['array', 'quiet', 'test-only', 'wait', 'wrap'];
/** The reserved options as letters, which may follow others that take no value. */
const RESERVED_LETTERS = /^-[HOsv]*[aQW]/;
/** Defaults from a user's profile. A filter would hide the job from squeue and scancel, and the others would hang. */
const IGNORED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;
const ACTIVE_STATES = ['RUNNING', 'COMPLETING', 'RESIZING', 'SIGNALING', 'STAGE_OUT'];

function isReserved(option: string): boolean {
  // sbatch takes the start of a name for the whole.
  const start = /^--([^=]*)/.exec(option)?.[1];
  return start === undefined ? RESERVED_LETTERS.test(option) : RESERVED.some((name) => name.startsWith(start));
}

export function checkSbatchOptions(options: readonly string[]): void {
  for (const option of options) {
    if (isReserved(option)) throw new InputError(`--sbatch ${option}: the engine cannot run its shards with that.`);
    if (option.startsWith('-')) continue;
    throw new InputError(`--sbatch ${option}: give each option as one word, as in --sbatch=--partition=eda.`);
  }
}

function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

async function call(program: string, args: readonly string[], signal?: AbortSignal): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !IGNORED_VARIABLES.test(name)));
  // Out of Ctrl-C's reach: an sbatch that it killed could leave a job whose number nobody knows.
  const child = spawn(program, args, {
    env,
    signal,
    killSignal: 'SIGKILL',
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (child.pid) child.on('exit', registerCleanup({ pid: -child.pid }));
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]).catch((error: NodeJS.ErrnoException) => {
    // Slurm's commands may be a site's scripts, with children that hold the pipes.
    if (signal?.aborted && child.pid) killGroup(child.pid);
    signal?.throwIfAborted();
    const cause = error.code === 'ENOENT' ? 'it is not on the PATH. Run this on a login node' : error.message;
    throw new InputError(`Cannot run ${program}: ${cause}.`);
  });
  if (status === 0) return stdout;
  const cause = stderr.trim().replace(/\s+/g, ' ').replace(/\.$/, '');
  const advice = /invalid job array/i.test(cause) ? " Give fewer --shards than the site's MaxArraySize." : '';
  throw new InputError(`${program} failed: ${cause}.${advice}`);
}

/** 1, 2, 3, 7 as "1-3,7". */
function asRanges(sorted: readonly number[]): string {
  const starts = sorted.filter((index, i) => sorted[i - 1] !== index - 1);
  const ends = sorted.filter((index, i) => sorted[i + 1] !== index + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}-${ends[i]}`)).join();
}

export async function submit(
  script: string,
  indexes: readonly number[],
  options: readonly string[],
): Promise<ArrayJob> {
  const printed = await call('sbatch', [...options, '--parsable', `--array=${asRanges(indexes)}`, script]);
  // A site's plug-in may print a banner first.
  const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(printed) ?? [];
  if (!id) throw new InputError(`sbatch gave no job number, but: ${printed.trim()}`);
  return { id, where: cluster ? [`--clusters=${cluster}`] : [] };
}

/** The job's tasks that have not ended. */
export async function tasksOf({ id, where }: ArrayJob, signal?: AbortSignal): Promise<Task[]> {
  const printed = await call(
    'squeue',
    [...where, '--noheader', '--array', `--jobs=${id}`, '--format=%K %T %r'],
    signal,
  ).catch((error: unknown) => {
    // Slurm forgets a job some minutes after its end.
    if (/invalid job id/i.test(String(error))) return '';
    throw error;
  });
  return [...printed.matchAll(/^(\d+) (\S+) (.*)$/gm)].map(([, index, state, reason]) => ({
    index: Number(index),
    isWaiting: !ACTIVE_STATES.includes(state),
    reason: reason === 'None' && state !== 'PENDING' ? state : reason,
  }));
}

export async function cancel({ id, where }: ArrayJob): Promise<void> {
  await call('scancel', [...where, '--quiet', id]);
}
