#!/usr/bin/env node
// Node exits with 1 on an uncaught error, and 1 means "hotspots found". So the guards come before any import.
const NOT_CHECKED = 2;

function failWithStack(error: unknown): never {
  process.stderr.write(
    `engine: internal error, nothing was checked. Please report it.\n${(error as Error)?.stack ?? error}\n`,
  );
  process.exit(NOT_CHECKED);
}

process.exitCode = NOT_CHECKED;
process.on('uncaughtException', failWithStack);
// Past a limit on file size, the write fails with an error that names the file. A library would die of the signal.
process.on('SIGXFSZ', () => undefined);
// A reader that has seen enough, such as `head`, does not change the verdict.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || process.exit(NOT_CHECKED));
}

const { runCommandLine } = await import('#command-line');
process.exitCode = await runCommandLine(process.argv.slice(2));

export {};
