// Sites: the points that a user asks to have judged, in place of a scan of the whole area.
import { InputError } from '../base/io/input-error.js';
import { numbersOf } from '../base/io/table-numbers.js';
import { readTable } from '../base/io/table.js';
import { rounded, type BoxUm, type Site } from '../base/units.js';

const COLUMNS = ['x_um', 'y_um'] as const;

/** The places to judge, in the order of the file. */
export async function readSites(path: string): Promise<Site[]> {
  const table = await readTable(path, COLUMNS);
  if (table.rows.length === 0) {
    throw new InputError(`${path}: there is no site below the header. Add a row for each, such as "3.2,7.9".`);
  }
  return numbersOf(table, COLUMNS);
}

const DEFAULT_CORE_NM = 1200;

/** The square that is judged around a site. A model gives its own `sideNm`. */
export function siteCore({ x_um, y_um }: Site, sideNm = DEFAULT_CORE_NM): BoxUm {
  const half = sideNm / 2000;
  return [rounded(x_um - half, 6), rounded(y_um - half, 6), rounded(x_um + half, 6), rounded(y_um + half, 6)];
}
