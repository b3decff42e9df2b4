// Runs a scan's shards as a Slurm array job, tries those that fail again, and merges their reports.
import { setTimeout } from 'node:timers/promises';
import { registerCleanup } from '../../base/io/cleanup.js';
import { InputError } from '../../base/io/input-error.js';
import { writeWhole } from '../../base/io/output-files.js';
import { counted, type LazyReport } from '../../report/index.js';
import { mergeShards } from './merge.js';
import { RunFolder, type ShardCommand } from './run-folder.js';
import { cancel, submit, tasksOf, type ArrayJob, type Task } from './slurm.js';

interface FarmRun extends ShardCommand {
  /** Where the run's own folder is made. Every node must see it. */
  readonly parent: string;
  /** What the shards must have read. */
  readonly layoutSha256: string;
  readonly sbatchOptions: readonly string[];
  readonly retries: number;
  readonly signal: AbortSignal;
  onNote(note: string): void;
  /** `state` is a clause about the shards that are not done. */
  onProgress(done: number, state: string): void;
}

export const DEFAULT_RETRIES = 2;
/** A few minutes of work on one core. */
const WINDOWS_PER_SHARD = 10_000;
/** What Slurm allows in an array unless a site says otherwise. */
const MAX_DEFAULT_SHARDS = 1000;
/** The wait between looks grows with the run's age, as a controller serves many users. */
const POLL = { leastMs: 500, mostMs: 15_000, shareOfAge: 0.05 };
/** A controller that restarts or is overloaded answers again within this. */
const MAX_SILENCE_MS = 600_000;

export const shardsFor = (windows: number): number =>
  Math.min(MAX_DEFAULT_SHARDS, Math.max(2, Math.ceil(windows / WINDOWS_PER_SHARD)));

function wordState(tasks: readonly Task[]): string {
  const waiting = tasks.filter(({ isWaiting }) => isWaiting);
  const reasons = [...new Set(waiting.map(({ reason }) => reason))].filter((reason) => reason !== 'None');
  const why = reasons.length > 0 ? ` (${reasons.join(', ')})` : '';
  return `${tasks.length - waiting.length} running, ${waiting.length} waiting${why}`;
}

class Supervisor {
  private readonly jobs: ArrayJob[] = [];
  private readonly all: readonly number[];
  private readonly tries = new Map<number, number>();
  private heardAt = performance.now();

  constructor(
    private readonly run: FarmRun,
    private readonly folder: RunFolder,
  ) {
    this.all = Array.from({ length: run.count }, (_, i) => i + 1);
  }

  async untilAllAreDone(): Promise<string[]> {
    const { run, folder, all } = this;
    const started = performance.now();
    if (run.index) await writeWhole([{ path: folder.index, content: run.index }], run.signal);
    await this.submit(all);
    // A report can take a moment to show on a network share, so a shard is lost only at the second look.
    let gone: readonly number[] = [];
    for (;;) {
      const ageMs = performance.now() - started;
      const waitMs = Math.min(POLL.mostMs, POLL.leastMs + POLL.shareOfAge * ageMs);
      await setTimeout(waitMs, undefined, { signal: run.signal }).catch(() => run.signal.throwIfAborted());
      const tasks = await this.tasks();
      if (!tasks) continue;
      const finished = folder.finished();
      const open = tasks.filter(({ index }) => !finished.has(index));
      run.onProgress(finished.size, wordState(open));
      if (finished.size === all.length) return all.map((index) => folder.reportOf(index));
      const queued = new Set(open.map(({ index }) => index));
      const absent = all.filter((index) => !finished.has(index) && !queued.has(index));
      const lost = absent.filter((index) => gone.includes(index));
      gone = absent.filter((index) => !lost.includes(index));
      if (lost.length > 0) await this.retry(lost);
    }
  }

  async cancelAll(): Promise<void> {
    for (const job of this.jobs) {
      await cancel(job).then(
        () => this.run.onNote(`Cancelled the Slurm job ${job.id}.`),
        (error: Error) => this.run.onNote(`The Slurm job ${job.id} may still be running. ${error.message}`),
      );
    }
  }

  private async submit(indexes: readonly number[]): Promise<void> {
    const { run, folder, tries } = this;
    run.signal.throwIfAborted();
    // Of two settings sbatch takes the later, so the user may rename the job, but not move its logs.
    const options = [
      '--job-name=hotspots',
      ...run.sbatchOptions,
      `--output=${folder.logPattern}`,
      `--error=${folder.logPattern}`,
      '--open-mode=append',
    ];
    const job = await submit(folder.script, indexes, options);
    this.jobs.push(job);
    for (const index of indexes) tries.set(index, (tries.get(index) ?? 0) + 1);
    run.onNote(`Submitted ${counted(indexes.length, 'shard')} as the Slurm job ${job.id}. Logs: ${folder.path}`);
  }

  private async retry(lost: readonly number[]): Promise<void> {
    const { run, folder, tries } = this;
    for (const index of lost) {
      const words = folder.lastWordsOf(index);
      const why =
        words === undefined
          ? `It left no log: do the nodes see ${run.parent}?`
          : `Its log in ${folder.path} ends: ${words}`;
      const failure = `Shard ${index} of ${run.count} ended without a report`;
      const tried = tries.get(index) ?? 0;
      if (tried > run.retries) throw new InputError(`${failure}, ${counted(tried, 'time')}. ${why}`);
      run.onNote(`${failure}, and is tried again. ${why}`);
    }
    await this.submit(lost);
  }

  /** The tasks that have not ended, or nothing while the controller does not answer. */
  private async tasks(): Promise<Task[] | undefined> {
    try {
      const tasks: Task[][] = [];
      for (const job of this.jobs) tasks.push(await tasksOf(job, this.run.signal));
      this.heardAt = performance.now();
      return tasks.flat();
    } catch (error) {
      this.run.signal.throwIfAborted();
      if (performance.now() - this.heardAt > MAX_SILENCE_MS) throw error;
      this.run.onNote(`${(error as Error).message} Asking again.`);
      return undefined;
    }
  }
}

/** `keep` writes the report. Until it has, the shards' own reports stay, for `engine merge`. */
export async function runOnFarm(run: FarmRun, keep: (report: LazyReport) => Promise<void>): Promise<LazyReport> {
  const folder = new RunFolder(run.parent, run);
  const supervisor = new Supervisor(run, folder);
  const withdraw = registerCleanup({ awaited: "Slurm to answer, so that none of this run's jobs is left" });
  const withdrawIndex = registerCleanup({ path: folder.index });
  const paths = await supervisor
    .untilAllAreDone()
    .catch(async (error: unknown) => {
      await supervisor.cancelAll();
      folder.removeIndex();
      folder.removeIfUnused();
      throw error;
    })
    .finally(withdraw)
    .finally(withdrawIndex);
  folder.removeIndex();
  const { report } = await mergeShards(paths);
  if (report.summary.layout_sha256 !== run.layoutSha256) {
    throw new InputError(`${report.summary.layout} changed while the shards waited. Run the command again.`);
  }
  await keep(report);
  folder.remove();
  return report;
}
