import { CsvError, parse, type Options } from 'csv-parse/sync';
import { excerpt } from '../text.js';
import { InputError } from './input-error.js';
import { readTextFile, UNDECODED } from './text-file.js';

/** The wanted columns of a CSV file. */
export interface CsvTable<Column extends string> {
  readonly path: string;
  readonly delimiter: string;
  /** The wanted columns that the header has. */
  readonly columns: readonly Column[];
  readonly rows: readonly CsvRow<Column>[];
}

export interface CsvRow<Column extends string> {
  /** Where the row starts in the file, counted from 1. */
  readonly line: number;
  /** Trimmed. Empty where the row has no such cell. */
  readonly cells: Readonly<Record<Column, string>>;
}

const DELIMITERS = [',', ';', '\t'];
const ROWS_SEARCHED_FOR_HEADER = 100;
const AS_SAVED: Options = { record_delimiter: '\n', relax_column_count: true, relax_quotes: true, ltrim: true };

/** Reads CSV as spreadsheets save it. Skips what is above the header, blank rows, comments and other columns. */
export async function readTable<Column extends string>(
  path: string,
  required: readonly Column[],
  optional: readonly Column[] = [],
): Promise<CsvTable<Column>> {
  const { text } = await readTextFile(path);
  const { delimiter, header, headerRow } = findHeader(path, text, required);
  const columns = [...required, ...optional];
  const places = columns.map((column) => header.indexOf(headingKey(column)));
  const twice = columns.find((column, i) => header.lastIndexOf(headingKey(column)) !== places[i]);
  if (twice) throw new InputError(`${path}: the header has the column ${twice} twice. Remove or rename one.`);

  const rows: CsvRow<Column>[] = [];
  let row = 0;
  let nextLine = 1;
  const takeRecord = (record: string[], { lines }: { lines: number }): null => {
    const line = nextLine;
    nextLine = lines + 1;
    if (row++ <= headerRow) return null;
    // The parser leaves the quotes on a cell that has a space after them.
    const cells = record.map((cell) => cell.replace(/^"([^"]*)"\s+$/, '$1').trim());
    // Files that were joined repeat their header.
    const isHeader = places.every((place) => place < 0 || headingKey(cells[place] ?? '') === header[place]);
    if (isHeader || isBlankOrComment(cells)) return null;
    if (cells.slice(header.length).some((cell) => cell !== '')) {
      const advice = delimiter === ',' ? 'Write decimals with a point, and quote text with commas' : 'Name each column';
      throw new InputError(
        `${path}: line ${line}: "${excerpt(record.join(delimiter))}" has more cells than the header. ${advice}.`,
      );
    }
    const wanted = Object.fromEntries(columns.map((column, i) => [column, cells[places[i]] ?? '']));
    rows.push({ line, cells: wanted as Record<Column, string> });
    return null;
  };
  try {
    parse(text, { ...AS_SAVED, delimiter, on_record: takeRecord });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${path}: line ${nextLine}: a quote (") is not closed, or text follows it.`);
  }
  return { path, delimiter, columns: columns.filter((_, i) => places[i] >= 0), rows };
}

/** The delimiter is the one that splits a row into the wanted headings. */
function findHeader(
  path: string,
  text: string,
  columns: readonly string[],
): { delimiter: string; header: string[]; headerRow: number } {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  let closest = { missing: columns, cells: [] as string[] };
  for (const delimiter of declared ? [declared] : DELIMITERS) {
    const records = parse(text, {
      ...AS_SAVED,
      delimiter,
      to: ROWS_SEARCHED_FOR_HEADER,
      skip_records_with_error: true,
    });
    for (const [headerRow, cells] of records.entries()) {
      const header = cells.map(headingKey);
      const missing = columns.filter((column) => !header.includes(headingKey(column)));
      if (missing.length < closest.missing.length) closest = { missing, cells };
      if (missing.length === 0) return { delimiter, header, headerRow };
    }
  }

  const expected = `Expected a header row such as "${columns.join(',')}".`;
  if (text.trim() === '') throw new InputError(`${path}: the file is empty. ${expected}`);
  const found = closest.cells.join(',') || text.trimStart().split('\n', 1)[0];
  throw new InputError(
    `${path}: there is no column ${closest.missing.join(' or ')} in "${excerpt(found)}". ${expected}`,
  );
}

/** Equal for `x_um`, `X um` and `x (µm)`, also where the µ is in a legacy code page. */
function headingKey(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('μ', 'u')
    .replaceAll(`${UNDECODED}m`, 'um')
    .replace(/[\s\ufeff_\-.#"'()[\]]/g, '');
}

/** A comment fills one cell and has a space after its `#`, unlike a spreadsheet's `#N/A` or `#REF!`. */
function isBlankOrComment([first, ...rest]: readonly string[]): boolean {
  return (first === '' || first.startsWith('# ')) && rest.every((cell) => cell === '');
}
