import { EXIT, INTERRUPTED, INTERRUPTED_STATUS, STOP_SIGNALS, type ExitCode } from '../command.js';
import { SupervisedProcess } from './supervised-process.js';

/**
 * The time that a command gets to stop in good order. It is killed after that, and a large process takes a while to go.
 */
const GRACE_MS = 1000;

function tell(message: string): void {
  // A progress bar may be on the line.
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}engine: ${message}\n`);
}

/** Runs a command line in a child process, which a signal ends within two seconds whatever it is doing. */
export async function superviseCommand(args: readonly string[]): Promise<ExitCode> {
  let isInterrupted = false;
  let isOverdue = false;
  const kill = (): unknown => child.kill('SIGKILL');

  function endGrace(): void {
    isOverdue = true;
    if (!cleanup.awaited) return void kill();
    tell(`Waiting for ${cleanup.awaited}. Interrupt again to leave at once.`);
    setInterval(() => cleanup.awaited ?? kill(), GRACE_MS).unref();
  }

  // One Ctrl-C can come twice, from the terminal and from a wrapper such as npx. So only a later signal is a second one.
  function interrupt(signal: NodeJS.Signals): void {
    if (isOverdue) kill();
    if (isInterrupted) return;
    isInterrupted = true;
    child.kill(process.platform === 'win32' ? 0 : signal);
    setTimeout(endGrace, GRACE_MS).unref();
  }

  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  const { child, cleanup, ended } = new SupervisedProcess(args);
  const { status, signal, cause } = await ended;
  // The child has told the user why.
  if (status === EXIT.notChecked) return status;
  if (isInterrupted || status === INTERRUPTED_STATUS || STOP_SIGNALS.some((name) => name === signal)) {
    const written = [...cleanup.written].join(', ');
    tell(written ? `Interrupted. Only these files were written, each of them whole: ${written}.` : INTERRUPTED);
  } else if (cause) tell(cause);
  else return status as ExitCode;
  return EXIT.notChecked;
}
