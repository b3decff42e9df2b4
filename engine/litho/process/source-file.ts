// A source map: a PNG, or a table of numbers. It is checked, and reduced to a size that a report can hold.
import { createHash } from 'node:crypto';
import { PNG } from 'pngjs';
import { InputError } from '../../base/io/input-error.js';
import { decodeText, readSmallFile } from '../../base/io/text-file.js';
import { excerpt } from '../../base/text.js';
import { litRadii, samplesOf, type SourcePoint } from '../optics/source-map.js';
import type { Source } from './process.js';

type Table = readonly (readonly number[])[];

const [MIN_SIDE, MAX_SIDE] = [5, 4096];
/** Cells of 0.025 σ, which is finer than the points that stand for a source. */
export const KEPT_SIDE = 81;
const KEPT_PEAK = 999;
/** Shares of the light: how much may lie outside the pupil, and how much may have no like opposite it. */
const [MAX_OUTSIDE, MAX_UNBALANCED] = [0.03, 0.08];
/** Opposite sectors of the pupil are compared as wholes, so that noise and a shift by a pixel do not count. */
const SECTORS = 8;
const PNG_START = '89504e470d0a1a0a';

function checkSides(place: string, columns: number, rows: number): void {
  if (columns !== rows)
    throw new InputError(`${place}: a source map must be square, and this one is ${columns} × ${rows}.`);
  if (rows < MIN_SIDE || rows > MAX_SIDE)
    throw new InputError(`${place}: a source map has ${MIN_SIDE} to ${MAX_SIDE} rows, and this one has ${rows}.`);
}

function tableOfPng(bytes: Buffer, path: string): Table {
  if (bytes.length >= 24) checkSides(path, bytes.readUInt32BE(16), bytes.readUInt32BE(20));
  let png: PNG;
  try {
    png = PNG.sync.read(bytes);
  } catch {
    throw new InputError(`${path}: the PNG is damaged or cut short. Save it again.`);
  }
  const { width, data } = png;
  const brightness = (at: number): number => ((data[at] + data[at + 1] + data[at + 2]) * data[at + 3]) / 255;
  return Array.from({ length: width }, (_, row) =>
    Array.from({ length: width }, (_, column) => brightness(4 * (row * width + column))),
  );
}

/** Rows of numbers, parted by commas, semicolons, tabs or spaces. `placeOf` words the place of a line. */
export function tableOfLines(lines: readonly string[], placeOf: (index?: number) => string): Table {
  const rows = lines.flatMap((line, index) => {
    const content = line
      .replaceAll('"', '')
      .replace(/[\s,;]+$/, '')
      .trim();
    if (content === '' || content.startsWith('#') || /^sep=/i.test(content)) return [];
    // Where the comma does not part the cells, it is the decimal mark.
    const hasCommas = !/[;\t]/.test(content) && !/\d \s*\d/.test(content);
    const cells = content.split(hasCommas ? /\s*,\s*/ : / *[;\t] *| +/);
    const values = cells.map((cell) => {
      const value = /^\+?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(cell) ? Number(cell.replace(',', '.')) : NaN;
      if (Number.isFinite(value)) return value;
      throw new InputError(`${placeOf(index)}: "${excerpt(cell)}" is no brightness. Expected a number of 0 or more.`);
    });
    return [{ index, values }];
  });
  const uneven = rows.find(({ values }) => values.length !== rows[0].values.length);
  if (uneven) {
    const counts = `${uneven.values.length} numbers, and the first has ${rows[0].values.length}`;
    throw new InputError(`${placeOf(uneven.index)}: the row has ${counts}.`);
  }
  checkSides(placeOf(), rows[0]?.values.length ?? 0, rows.length);
  return rows.map(({ values }) => values);
}

/** Each new cell gets the light of the area that it covers. */
function resized(table: Table, side: number): Table {
  const ratio = table.length / side;
  const alongRows = (rows: Table): Table =>
    Array.from({ length: side }, (_, cell) =>
      rows.map((row) => {
        let sum = 0;
        const [from, to] = [cell * ratio, (cell + 1) * ratio];
        for (let at = Math.floor(from); at < Math.min(to, row.length); at++)
          sum += row[at] * (Math.min(to, at + 1) - Math.max(from, at));
        return sum;
      }),
    );
  // Each pass also transposes.
  return alongRows(alongRows(table));
}

const turned = (table: Table): Table => table.map((row) => row.toReversed()).reverse();
const lightOf = (samples: readonly SourcePoint[]): number => samples.reduce((sum, { weight }) => sum + weight, 0);

/** A scanner's source is balanced: one that is not moves the print with the focus, and is more likely a wrong crop. */
export function sourceOfTable(given: Table, place: string): Source {
  const brightest = (table: Table): number => Math.max(...table.map((row) => Math.max(...row)));
  const peak = brightest(given);
  if (peak === 0) throw new InputError(`${place}: the source map is black. Light must be bright in it.`);
  const scaled = given.map((row) => row.map((value) => value / peak));
  const table = given.length > KEPT_SIDE ? resized(scaled, KEPT_SIDE) : scaled;
  const samples = samplesOf(table);
  // A cell on the rim lies partly outside.
  const outside = lightOf(samples.filter(({ x, y }) => Math.hypot(x, y) > 1 + 1.5 / table.length)) / lightOf(samples);
  if (outside > MAX_OUTSIDE) {
    throw new InputError(
      `${place}: ${Math.round(100 * outside)} % of the source map's light lies outside its inscribed circle, which is ` +
        'σ = 1. Light must be bright, on a black ground.',
    );
  }
  const sectors = new Array<number>(SECTORS).fill(0);
  for (const { x, y, weight } of samples)
    sectors[Math.round(SECTORS * (1 + Math.atan2(y, x) / (2 * Math.PI))) % SECTORS] += weight;
  const differences = sectors.reduce(
    (sum, light, i) => sum + Math.abs(light - sectors[(i + SECTORS / 2) % SECTORS]),
    0,
  );
  const unbalanced = differences / 2 / lightOf(samples);
  if (unbalanced > MAX_UNBALANCED) {
    throw new InputError(
      `${place}: the source map is lopsided: ${Math.round(100 * unbalanced)} % of its light has none opposite it. ` +
        'The optical axis must be in the middle of the whole picture.',
    );
  }
  const opposite = turned(table);
  const balanced = table.map((row, i) => row.map((value, j) => value + opposite[i][j]));
  const scale = KEPT_PEAK / brightest(balanced);
  const brightness = balanced.map((row) => row.map((value) => Math.round(scale * value)));
  const [inner, outer] = litRadii(samplesOf(brightness));
  const [sigmaInner, sigmaOuter] = [Math.floor(100 * inner) / 100, Math.ceil(100 * outer) / 100];
  return { shape: 'map', sigmaInner, sigmaOuter, poleAngleDeg: 90, brightness };
}

export async function loadSourceMap(path: string): Promise<{ source: Source; sha256: string }> {
  const bytes = await readSmallFile(path);
  if (/^(ffd8ff|424d|474946|49492a|4d4d00)/.test(bytes.toString('hex', 0, 3)))
    throw new InputError(`${path}: of pictures, only PNG is read. Save it as one, or as a table of numbers.`);
  const table =
    bytes.toString('hex', 0, 8) === PNG_START
      ? tableOfPng(bytes, path)
      : tableOfLines(decodeText(bytes, path).text.split('\n'), (index) =>
          index === undefined ? path : `${path}: line ${index + 1}`,
        );
  return { source: sourceOfTable(table, path), sha256: createHash('sha256').update(bytes).digest('hex') };
}
