/** Vectors of one length, one after another. */
export interface Rows {
  readonly width: number;
  readonly values: Float32Array;
}

export const emptyRows = (count: number, width: number): Rows => ({ width, values: new Float32Array(count * width) });
export const rowCount = ({ width, values }: Rows): number => values.length / width;
export const rowOf = ({ width, values }: Rows, row: number): Float32Array =>
  values.subarray(row * width, (row + 1) * width);

export function rowsOf(list: readonly ArrayLike<number>[], width = list[0].length): Rows {
  const rows = emptyRows(list.length, width);
  list.forEach((row, i) => rows.values.set(row, i * width));
  return rows;
}

export function listOfRows(rows: Rows): Float32Array[] {
  return Array.from({ length: rowCount(rows) }, (_, row) => rowOf(rows, row));
}

export function pickRows(rows: Rows, which: readonly number[]): Rows {
  return rowsOf(
    which.map((row) => rowOf(rows, row)),
    rows.width,
  );
}

export function pickColumns(rows: Rows, first: number, end = rows.width): Rows {
  return rowsOf(
    listOfRows(rows).map((row) => row.subarray(first, end)),
    end - first,
  );
}

export function transposed(rows: Rows): Rows {
  const { width, values } = rows;
  const count = rowCount(rows);
  const turned = new Float32Array(values.length);
  for (let row = 0, at = 0; row < count; row++) {
    for (let column = 0; column < width; column++) turned[column * count + row] = values[at++];
  }
  return { width: count, values: turned };
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function squaredLengths(rows: Rows): Float32Array {
  const { width, values } = rows;
  const squares = new Float32Array(rowCount(rows));
  for (let row = 0, at = 0; row < squares.length; row++) {
    let sum = 0;
    for (const end = at + width; at < end; at++) sum += values[at] * values[at];
    squares[row] = sum;
  }
  return squares;
}
