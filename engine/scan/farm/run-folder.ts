// The files through which a run on the farm talks to its shards: one script, the index, and a log and a report for each.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileError, InputError } from '../../base/io/input-error.js';
import { makeWorkFolder } from '../run/journal.js';

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

export interface ShardCommand {
  /** The program and its arguments, but for the shard, the output, the work folder and the number of threads. */
  readonly words: readonly string[];
  readonly count: number;
  /** Without a work folder, the journals go with the run's own files. */
  readonly workDir?: string;
  /** The layout's index, unless `words` name one. */
  readonly index?: Iterable<Uint8Array>;
}

export class RunFolder {
  readonly path: string;
  readonly script: string;
  readonly index: string;

  constructor(parent: string, { words, count, workDir, index }: ShardCommand) {
    if (resolve(parent).includes('\\')) {
      throw new InputError(`${resolve(parent)}: Slurm cannot number logs under a backslash. Give another --work-dir.`);
    }
    makeWorkFolder(parent);
    try {
      this.path = mkdtempSync(resolve(parent, 'hotspots-run-'));
      this.script = join(this.path, 'shard.sh');
      this.index = join(this.path, 'layout.index');
      const own = [
        ...(index ? [`--index ${quoted(this.index)}`] : []),
        `--shard "$SLURM_ARRAY_TASK_ID/${count}"`,
        `--output ${quoted(this.path)}"/shard-$SLURM_ARRAY_TASK_ID.json"`,
        `--work-dir ${quoted(resolve(workDir ?? this.path))}`,
        '--jobs "${SLURM_CPUS_PER_TASK:-1}"',
        // Finding hotspots is no failure of the task.
        '--fail-on never',
      ];
      const lines = [
        '#!/bin/sh',
        `cd ${quoted(process.cwd())} || exit 2`,
        ['exec', ...words.map(quoted), ...own].join(' '),
      ];
      writeFileSync(this.script, `${lines.join('\n')}\n`);
    } catch (error) {
      throw fileError(parent, 'write', error);
    }
  }

  /** The logs' path for sbatch, which reads a % as the start of a pattern. */
  get logPattern(): string {
    return join(this.path.replaceAll('%', '%%'), 'shard-%a.log');
  }

  reportOf(index: number): string {
    return join(this.path, `shard-${index}.json`);
  }

  /** A report appears whole or not at all. Listing the folder also makes NFS look again. */
  finished(): Set<number> {
    return new Set(
      readdirSync(this.path).flatMap((name) => /^shard-(\d+)\.json$/.exec(name)?.slice(1).map(Number) ?? []),
    );
  }

  lastWordsOf(index: number): string | undefined {
    try {
      return readFileSync(join(this.path, `shard-${index}.log`), 'utf8')
        .trim()
        .split('\n')
        .slice(-3)
        .join(' ');
    } catch {
      // The task never started, or the node does not see this folder.
      return undefined;
    }
  }

  /** It is as large as the layout, and tells nothing about a failure. */
  removeIndex(): void {
    rmSync(this.index, { force: true });
  }

  /** If nothing was ever run, there is nothing to look at. */
  removeIfUnused(): void {
    if (readdirSync(this.path).length === 1) this.remove();
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
