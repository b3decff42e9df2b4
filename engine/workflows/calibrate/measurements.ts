// Measured CDs of lines and spaces, from a CSV file. docs/calibration.md describes it.
import { InputError } from '../../base/io/input-error.js';
import { numbersOf } from '../../base/io/table-numbers.js';
import { readTable } from '../../base/io/table.js';
import { excerpt } from '../../base/text.js';
import type { Site } from '../../base/units.js';

/** Long lines at a pitch, which is 0 for a lone one. */
export interface Grating {
  readonly drawnNm: number;
  readonly pitchNm: number;
}

export interface Measurement {
  /** For messages, as `cd.csv: line 4`. */
  readonly origin: string;
  readonly kind: 'width' | 'space';
  readonly measuredNm: number;
  readonly feature: Grating | Site;
  /** The axis along which the CD was measured. */
  readonly direction?: 'x' | 'y';
  /** In any unit, the same for all. */
  readonly dose?: number;
  readonly defocusNm: number;
}

const MAX_MEASUREMENTS = 5000;

function wordOf<Word extends string>(origin: string, column: string, cell: string, words: readonly Word[]): Word {
  const word = words.find((known) => known === cell.toLowerCase());
  if (word) return word;
  throw new InputError(`${origin}: ${column} is "${excerpt(cell)}". Expected ${words.join(' or ')}.`);
}

/** Rows name places in a layout if there is one, and gratings if not. */
export async function readMeasurements(path: string, hasLayout: boolean): Promise<Measurement[]> {
  const [one, other] = hasLayout ? (['x_um', 'y_um'] as const) : (['drawn_nm', 'pitch_nm'] as const);
  const table = await readTable(path, ['kind', one, other, 'measured_nm'], ['dose', 'defocus_nm', 'direction']);
  if (table.rows.length > MAX_MEASUREMENTS)
    throw new InputError(`${path}: it has ${table.rows.length} rows, past the limit of ${MAX_MEASUREMENTS}.`);
  const numeric = table.columns.filter((column) => column !== 'kind' && column !== 'direction');
  return numbersOf(table, numeric).map((numbers, i) => {
    const { line, cells } = table.rows[i];
    const origin = `${path}: line ${line}`;
    const { measured_nm, drawn_nm, pitch_nm, x_um, y_um, dose, defocus_nm = 0 } = numbers;
    const refuse = (cause: string): never => {
      throw new InputError(`${origin}: ${cause}.`);
    };
    if (measured_nm < 1) refuse(`measured_nm is ${measured_nm}. It is in nm; leave out what did not print`);
    if (dose <= 0) refuse('dose must be above 0. Give the dose itself, and not its offset');
    if (drawn_nm < 1) refuse(`drawn_nm is ${drawn_nm}. It is in nm, and at least 1`);
    if (!hasLayout && pitch_nm !== 0 && pitch_nm <= drawn_nm)
      refuse('pitch_nm must be above drawn_nm, or 0 for a lone feature');
    return {
      origin,
      kind: wordOf(origin, 'kind', cells.kind, ['width', 'space']),
      measuredNm: measured_nm,
      feature: hasLayout ? { x_um, y_um } : { drawnNm: drawn_nm, pitchNm: pitch_nm },
      direction: cells.direction === '' ? undefined : wordOf(origin, 'direction', cells.direction, ['x', 'y'] as const),
      dose,
      defocusNm: defocus_nm,
    };
  });
}
