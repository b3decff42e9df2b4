import type { Argv } from 'yargs';

export const EXIT = { clean: 0, hotspots: 1, notChecked: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A supervised command that is interrupted exits with this, and its supervisor tells the user. */
export const INTERRUPTED_STATUS = 130;
export const INTERRUPTED = 'Interrupted. The work is not complete, and nothing was written.';

export interface Command {
  readonly name: string;
  /** Adds the command to the parser. Once it has run, its exit code goes to `finish`. */
  addTo(parser: Argv, finish: (code: ExitCode) => void): Argv;
}

export function defineCommand<Flags>(command: {
  usage: string;
  summary: string;
  flags: (parser: Argv) => Argv<Flags>;
  run: (flags: Flags) => ExitCode | Promise<ExitCode>;
}): Command {
  return {
    name: command.usage.split(' ')[0],
    addTo: (parser, finish) =>
      parser.command(command.usage, command.summary, command.flags, async (flags) =>
        finish(await command.run(flags as Flags)),
      ),
  };
}

/** A command whose first argument names one of several. */
export function defineGroup(name: string, summary: string, commands: readonly Command[]): Command {
  return {
    name,
    addTo: (parser, finish) =>
      parser.command(name, summary, (group) => {
        for (const command of commands) command.addTo(group, finish);
        return group.demandCommand(1, `Name a command of ${name}`);
      }),
  };
}
