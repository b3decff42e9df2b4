import { InputError } from '../io/input-error.js';
import { numbersOf } from '../io/table-numbers.js';
import { readTable } from '../io/table.js';

export interface Site {
  readonly x_um: number;
  readonly y_um: number;
}

const COLUMNS = ['x_um', 'y_um'] as const;

/** The places to judge, in the order of the file. */
export async function readSites(path: string): Promise<Site[]> {
  const table = await readTable(path, COLUMNS);
  if (table.rows.length === 0) {
    throw new InputError(`${path}: there is no site below the header. Add a row for each, such as "3.2,7.9".`);
  }
  return numbersOf(table, COLUMNS);
}
