#!/usr/bin/env node
// Node exits with 1 on an uncaught error, and 1 means "hotspots found". So the guards come before the engine is loaded.
import { EXIT } from './command.js';
import { isOutOfMemory, outOfMemoryText } from './supervision/memory.js';
import { superviseCommand } from './supervision/supervise-command.js';
import { DESCRIPTORS_VARIABLE } from './supervision/supervised-process.js';
import { acceptSupervision } from './supervision/under-supervision.js';

/** These do no long work. `serve` supervises its jobs itself. */
const UNSUPERVISED = ['serve', 'detectors', 'install-plugin', 'uninstall-plugin', 'help', '--help', '-h', '--version'];

function fail(error: unknown): never {
  const text = isOutOfMemory(error)
    ? outOfMemoryText()
    : `internal error, nothing was checked. Please report it.\n${(error as Error)?.stack ?? error}`;
  process.stderr.write(`engine: ${text}\n`);
  process.exit(EXIT.notChecked);
}

process.exitCode = EXIT.notChecked;
process.on('uncaughtException', fail);
// Past a limit on file size, the write fails with an error that names the file. A library would die of the signal.
process.on('SIGXFSZ', () => undefined);

const args = process.argv.slice(2);
const descriptors = process.env[DESCRIPTORS_VARIABLE];
// A user's oracle may run this program in turn.
Reflect.deleteProperty(process.env, DESCRIPTORS_VARIABLE);
if (descriptors) acceptSupervision(Number(descriptors));

// A reader that has seen enough, such as `head`, does not change the verdict.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || process.exit(EXIT.notChecked));
}

if (descriptors || UNSUPERVISED.includes(args[0])) {
  const { runCommandLine, runJobProcess } = await import('#command-line');
  process.exitCode = await (descriptors && process.send
    ? runJobProcess(args)
    : runCommandLine(args, Boolean(descriptors)));
} else process.exitCode = await superviseCommand(args);
