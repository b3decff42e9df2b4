// Work runs in a child process: only that can be ended in the middle of any computation, native ones included, and
// only its parent outlives an exhausted heap. See docs/command-line.md.
import { spawn, type ChildProcess, type IOType } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import type { CleanupNotice } from '../../engine/base/io/cleanup.js';
import { CleanupList } from './cleanup-list.js';
import { CRASH_REPORT, KILLED_TEXT, outOfMemoryText, tellsOfMemory } from './memory.js';

/**
 * Holds the first of the child's three further descriptors: the user's stderr, a pipe for cleanup notices, and a pipe
 * that closes when the supervisor dies.
 */
export const DESCRIPTORS_VARIABLE = 'KLAYOUT_HOTSPOTS_DESCRIPTORS';

/** A program that the child started may keep its stderr open for longer. */
const DRAIN_MS = 100;

export interface ProcessExit {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  /** Why the process died, for the user. Absent if it exited by itself. */
  readonly cause?: string;
}

/** The descriptors that the arguments name, as a shell's `<(zcat chip.gds.gz)` does. */
function namedDescriptors(args: readonly string[]): number[] {
  return args.flatMap((word) => {
    const [path, number] = /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word) ?? [];
    return path && existsSync(path) ? [Number(number)] : [];
  });
}

function forEachLine(stream: Readable, take: (line: string) => void): Promise<unknown> {
  let rest = '';
  stream.setEncoding('latin1').on('data', (text: string) => {
    const lines = (rest + text).split(/(?<=[\r\n])/);
    rest = /[\r\n]$/.test(text) ? '' : (lines.pop() ?? '');
    lines.forEach(take);
  });
  return once(stream, 'close').then(
    () => rest && take(rest),
    () => undefined,
  );
}

/**
 * This program as a child process. Its cleanup tasks run however it ends, and V8's crash report is kept from the user.
 */
export class SupervisedProcess {
  readonly child: ChildProcess;
  readonly cleanup = new CleanupList();
  readonly ended: Promise<ProcessExit>;
  private crashReport?: string;
  private blankLines = '';

  /** One that `takesMessages` has Node's message channel, and neither the terminal's input nor its signals. */
  constructor(args: readonly string[], takesMessages = false) {
    const named = namedDescriptors(args);
    const first = Math.max(2, ...named) + 1;
    const stdio: (IOType | 'ipc' | number)[] = [takesMessages ? 'ignore' : 0, 1, 'pipe'];
    while (stdio.length < first) stdio.push(named.includes(stdio.length) ? stdio.length : 'ignore');
    stdio.push(2, 'pipe', 'pipe', ...(takesMessages ? ['ipc' as const] : []));
    this.child = spawn(process.execPath, [...process.execArgv, process.argv[1], ...args], {
      stdio,
      env: { ...process.env, [DESCRIPTORS_VARIABLE]: String(first) },
      serialization: 'advanced',
      detached: takesMessages && process.platform !== 'win32',
    });
    this.ended = this.watch(first);
  }

  private async watch(first: number): Promise<ProcessExit> {
    const streams = this.child.stdio as unknown as Readable[];
    const [stderr, notices, lifeline] = [streams[2], streams[first + 1], streams[first + 2]];
    const noticesRead = forEachLine(notices, (line) => {
      if (line.endsWith('\n')) this.cleanup.take(JSON.parse(Buffer.from(line, 'latin1').toString()) as CleanupNotice);
    });
    const stderrRead = forEachLine(stderr, (line) => this.passOn(line));
    const [status, signal] = (await once(this.child, 'exit')) as [ProcessExit['status'], ProcessExit['signal']];
    await noticesRead;
    this.cleanup.run();
    await Promise.race([stderrRead, setTimeout(DRAIN_MS, undefined, { ref: false })]);
    for (const stream of [stderr, lifeline]) stream.destroy();
    return { status, signal, cause: this.causeOf(status, signal) };
  }

  /** The child's own messages do not come this way, but those of V8, of native code and of programs that it starts. */
  private passOn(line: string): void {
    if (this.crashReport !== undefined || CRASH_REPORT.test(line)) this.crashReport = (this.crashReport ?? '') + line;
    else if (/^#?\s*$/.test(line)) this.blankLines += line;
    else {
      process.stderr.write(this.blankLines + line, 'latin1');
      this.blankLines = '';
    }
  }

  private causeOf(status: ProcessExit['status'], signal: ProcessExit['signal']): string | undefined {
    const { crashReport = '' } = this;
    if (status !== null && status <= 2) {
      // The child did not crash, so what looked like a crash report came from a program that it started.
      process.stderr.write(crashReport, 'latin1');
      return undefined;
    }
    if (tellsOfMemory(crashReport)) return outOfMemoryText();
    if (signal === 'SIGKILL') return KILLED_TEXT;
    const words = crashReport.match(/^.*\w.*$/gm)?.slice(0, 2) ?? [];
    return [`The work ended with ${signal ?? `exit code ${status}`}, and is not complete.`, ...words].join(' ');
  }
}
