import { excerpt } from '../text.js';
import { InputError } from './input-error.js';
import type { CsvTable } from './table.js';
import { UNDECODED } from './text-file.js';

type DecimalMark = '.' | ',';

// Thousands may be set off by spaces or apostrophes, and by the other mark if the decimal mark follows.
const SPELLINGS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?(\d+\.?\d*|\.\d+|\d{1,3}([ '’]\d{3})+(\.\d+)?|\d{1,3}(,\d{3})+\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?(\d+,?\d*|,\d+|\d{1,3}([ '’]\d{3})+(,\d+)?|\d{1,3}(\.\d{3})+,\d+)(e[+-]?\d+)?$/i,
};
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** The given columns of every row as numbers. One decimal mark holds for the whole table. */
export function numbersOf<Column extends string>(
  table: CsvTable<Column>,
  columns: readonly Column[],
): Record<Column, number>[] {
  const mark = decimalMarkOf(table, columns);
  return table.rows.map(({ line, cells }) => {
    const numbers = {} as Record<Column, number>;
    for (const column of columns) {
      const spelled = plain(cells[column]);
      numbers[column] = SPELLINGS[mark].test(spelled) ? valueOf(spelled, mark) : NaN;
      if (!Number.isFinite(numbers[column])) {
        throw new InputError(`${table.path}: line ${line}: ${column} ${whyNoNumber(cells[column], mark)}.`);
      }
    }
    return numbers;
  });
}

/** The first value that can be read in only one way decides. */
function decimalMarkOf<Column extends string>(table: CsvTable<Column>, columns: readonly Column[]): DecimalMark {
  for (const { cells } of table.rows) {
    for (const column of columns) {
      const spelled = plain(cells[column]);
      const [point, comma] = [SPELLINGS['.'].test(spelled), SPELLINGS[','].test(spelled)];
      if (point && !comma) return '.';
      // Spreadsheets write semicolons because the comma is their decimal mark.
      if (comma && !point && (table.delimiter === ';' || !MAY_BE_THOUSANDS.test(spelled))) return ',';
    }
  }
  return '.';
}

/** Typeset minus signs, no-break spaces and full-width digits as ASCII. */
function plain(cell: string): string {
  return cell
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2212\u2010-\u2013]/g, '-')
    .replace(/\s/g, ' ');
}

function valueOf(spelled: string, mark: DecimalMark): number {
  return Number(spelled.replace(mark === '.' ? /[ '’,]/g : /[ '’.]/g, '').replace(',', '.'));
}

function whyNoNumber(cell: string, mark: DecimalMark): string {
  if (cell === '') return 'is empty. Fill it in, or remove the row';
  const found = `is "${excerpt(cell)}"`;
  const spelled = plain(cell);
  if (cell.includes(UNDECODED)) return `${found}, which is not UTF-8. Save the file as UTF-8`;
  if (mark === '.' && MAY_BE_THOUSANDS.test(spelled)) {
    return `${found}, which could mean ${spelled.replace(',', '.')} or ${spelled.replace(',', '')}. Write one of these`;
  }
  if (!SPELLINGS[mark].test(spelled) && SPELLINGS[mark === '.' ? ',' : '.'].test(spelled)) {
    return `${found}, but other numbers have a decimal ${mark === '.' ? 'point' : 'comma'}. Write all in one way`;
  }
  return `${found}. Expected a number such as 12.5, without a unit`;
}
