import { InputError } from '../../base/io/input-error.js';
import { numbersOf } from '../../base/io/table-numbers.js';
import { readTable, type CsvTable } from '../../base/io/table.js';
import { excerpt } from '../../base/text.js';
import { MAX_COORDINATE_UM, type Label } from './label.js';

const PLACE = ['x_um', 'y_um'];
const SIZE = ['w_um', 'h_um'];
/** Column names that are refused: ignoring them as extra columns would silently turn boxes into points. */
const MISNAMED_SIZES = [
  ['w', 'h'],
  ['w_nm', 'h_nm'],
  ['width', 'height'],
  ['width_um', 'height_um'],
  ['width_nm', 'height_nm'],
];

/** Reads the CSV `x_um,y_um[,w_um,h_um],label`, in the order of the file. */
export async function readLabelTable(path: string): Promise<Label[]> {
  const table = await readTable(path, PLACE, ['label', ...SIZE, ...MISNAMED_SIZES.flat()]);
  checkColumns(table);
  if (table.rows.length === 0) {
    throw new InputError(`${path}: there is no label below the header. Add a row for each, such as "3.2,7.9,hotspot".`);
  }
  const rows = table.rows.map(({ line, cells: { x_um, y_um, w_um, h_um } }) => ({
    line,
    cells: { x_um, y_um, w_um: w_um || '0', h_um: h_um || '0' },
  }));
  return numbersOf<string>({ ...table, rows }, [...PLACE, ...SIZE]).map((numbers, i) => {
    const { line, cells } = table.rows[i];
    const place = `${path}: line ${line}`;
    checkLengths(numbers, place);
    const { x_um, y_um, w_um, h_um } = numbers;
    return { x_um, y_um, w_um, h_um, isHotspot: isHotspot(cells.label, place), origin: `${path}, line ${line}` };
  });
}

function checkColumns({ path, columns }: CsvTable<string>): void {
  if (!columns.includes('label')) {
    throw new InputError(`${path}: there is no column label. Add one that says hotspot or clean in each row.`);
  }
  const absent = SIZE.filter((column) => !columns.includes(column));
  if (absent.length === 1) {
    throw new InputError(`${path}: there is no column ${absent[0]}. Give both w_um and h_um, or neither for points.`);
  }
  const misnamed = MISNAMED_SIZES.find((pair) => pair.every((column) => columns.includes(column)));
  if (misnamed && absent.length > 0) {
    throw new InputError(
      `${path}: the columns ${misnamed.join(' and ')} look like the labels' sizes. ` +
        'Name them w_um and h_um, with values in µm, or remove them.',
    );
  }
}

function checkLengths(numbers: Record<string, number>, place: string): void {
  for (const [column, um] of Object.entries(numbers)) {
    if (um < 0 && SIZE.includes(column)) {
      throw new InputError(`${place}: ${column} is ${um}. A size cannot be negative.`);
    }
    if (Math.abs(um) > MAX_COORDINATE_UM) {
      throw new InputError(`${place}: ${column} is ${um}, which is beyond any layout. Lengths are in µm.`);
    }
  }
}

function isHotspot(cell: string, place: string): boolean {
  const word = cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=hot)[\s_-]/, '');
  if (word === 'hotspot' || word === 'clean') return word === 'hotspot';
  throw new InputError(`${place}: label is ${cell === '' ? 'empty' : `"${excerpt(cell)}"`}. Write hotspot or clean.`);
}
