// The flags of engine train that ask an oracle for labels.
import { checkWritable, InputError } from '../engine/base/index.js';
import { loadProcess } from '../engine/litho/index.js';
import { readSites } from '../engine/report/index.js';
import {
  ACTIVE_DEFAULTS,
  exchangeFiles,
  MAX_IN_POOL,
  SIMULATOR,
  type ActiveOptions,
} from '../engine/workflows/index.js';
import { decimal, PROCESS, single, wholeNumber } from './flags.js';
import { POOL } from './training-flags.js';

const WEEK_SECONDS = 604_800;

export const ORACLE_FLAGS = {
  oracle: single(
    'oracle',
    `Ask for labels: ${SIMULATOR}, or your command, which gets a CSV of sites and prints their labels`,
  ),
  budget: wholeNumber('budget', `Sites for the oracle to label in all. Default: ${ACTIVE_DEFAULTS.budget}`, 2),
  batch: wholeNumber('batch', 'Sites in each call of the oracle. Default: a tenth of the budget', 1),
  pool: POOL,
  ledger: single('ledger', "The CSV that keeps the oracle's labels. Default: the output's name with .labels.csv"),
  'oracle-timeout': decimal(
    'oracle-timeout',
    `Seconds for each call of your command. Default: ${ACTIVE_DEFAULTS.timeoutSeconds}`,
    `seconds above 0, up to ${WEEK_SECONDS}`,
    (seconds) => seconds > 0 && seconds <= WEEK_SECONDS,
  ),
  process: { ...PROCESS, describe: `For the simulator: ${PROCESS.describe}` },
};

type Flags = { readonly [Name in keyof typeof ORACLE_FLAGS]?: ReturnType<(typeof ORACLE_FLAGS)[Name]['coerce']> } & {
  readonly layouts: readonly string[];
  readonly output: string;
};

/** Nothing without --oracle. `inputs` are the other files that the command reads. */
export async function oracleOptionsOf(
  flags: Flags,
  inputs: readonly string[],
): Promise<Omit<ActiveOptions, 'layer'> | undefined> {
  const { oracle, budget, batch, output, 'oracle-timeout': timeoutSeconds } = flags;
  if (oracle === undefined) {
    const stray = Object.keys(ORACLE_FLAGS).find((name) => name in flags);
    if (stray) throw new InputError(`--${stray} needs --oracle.`);
    return undefined;
  }
  if (flags.layouts.length > 1)
    throw new InputError('--oracle takes one layout. Give the ledgers of several as --labels afterwards.');
  if (flags.process !== undefined && oracle !== SIMULATOR)
    throw new InputError(`--process needs --oracle ${SIMULATOR}.`);
  if (budget !== undefined && budget > MAX_IN_POOL)
    throw new InputError(`--budget is at most ${MAX_IN_POOL}, not ${budget}.`);
  const ledger = flags.ledger ?? output.replace(/\.hsmodel$/i, '.labels.csv');
  checkWritable(
    [output, ledger, ...exchangeFiles(ledger)],
    [...inputs, ...(flags.pool === undefined ? [] : [flags.pool])],
  );
  const pool = flags.pool === undefined ? undefined : await readSites(flags.pool);
  const process = flags.process === undefined ? undefined : await loadProcess(flags.process);
  return { oracle, ledger, budget, batch, timeoutSeconds, pool, process };
}
