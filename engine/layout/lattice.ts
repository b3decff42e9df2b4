import type { Box } from '../base/geometry/box.js';
import { roundToGrid } from '../base/geometry/transform.js';

/** Member (column, row) lies at column·(columnX, columnY) + row·(rowX, rowY), rounded: GDSII steps can be fractions. */
export interface Lattice {
  readonly columns: number;
  readonly rows: number;
  readonly columnX: number;
  readonly columnY: number;
  readonly rowX: number;
  readonly rowY: number;
}

export function memberX(lattice: Lattice, column: number, row: number): number {
  return roundToGrid(column * lattice.columnX + row * lattice.rowX);
}

export function memberY(lattice: Lattice, column: number, row: number): number {
  return roundToGrid(column * lattice.columnY + row * lattice.rowY);
}

/** Around the members of a block of columns and rows, the last ones included. */
export function blockBox(lattice: Lattice, column0: number, column1: number, row0: number, row1: number): Box {
  const { columnX, columnY, rowX, rowY } = lattice;
  return {
    left: memberX(lattice, columnX < 0 ? column1 : column0, rowX < 0 ? row1 : row0),
    bottom: memberY(lattice, columnY < 0 ? column1 : column0, rowY < 0 ? row1 : row0),
    right: memberX(lattice, columnX < 0 ? column0 : column1, rowX < 0 ? row0 : row1),
    top: memberY(lattice, columnY < 0 ? column0 : column1, rowY < 0 ? row0 : row1),
  };
}

/**
 * Visits the members in the box, and perhaps some within a unit of it, without looking at the others.
 * Returns the number of rows or columns searched.
 */
export function forMembersIn(lattice: Lattice, box: Box, visit: (x: number, y: number) => void): number {
  const near = { left: box.left - 1, bottom: box.bottom - 1, right: box.right + 1, top: box.top + 1 };
  const turned = transpose(lattice);
  const rows = rowsMeeting(lattice, near);
  if (rows.first > rows.last) return 0;
  const columns = rowsMeeting(turned, near);
  return rows.last - rows.first <= columns.last - columns.first
    ? searchRows(lattice, rows, near, visit)
    : searchRows(turned, columns, near, visit);
}

interface Range {
  first: number;
  last: number;
}

function transpose({ columns, rows, columnX, columnY, rowX, rowY }: Lattice): Lattice {
  return { columns: rows, rows: columns, columnX: rowX, columnY: rowY, rowX: columnX, rowY: columnY };
}

/** Keeps the indices i with low ≤ i·step ≤ high. */
function narrow(range: Range, step: number, low: number, high: number): void {
  if (step === 0) {
    if (low > 0 || high < 0) range.last = -1;
    return;
  }
  range.first = Math.max(range.first, Math.ceil((step > 0 ? low : high) / step));
  range.last = Math.min(range.last, Math.floor((step > 0 ? high : low) / step));
}

/** A row is a line segment. It meets the box unless the x axis, the y axis or its own normal separates the two. */
function rowsMeeting({ columns, rows, columnX, columnY, rowX, rowY }: Lattice, box: Box): Range {
  const range = { first: 0, last: rows - 1 };
  const spanX = (columns - 1) * columnX;
  const spanY = (columns - 1) * columnY;
  narrow(range, rowX, box.left - Math.max(0, spanX), box.right - Math.min(0, spanX));
  narrow(range, rowY, box.bottom - Math.max(0, spanY), box.top - Math.min(0, spanY));
  if (columnX !== 0 && columnY !== 0) {
    const middle = (columnX * (box.bottom + box.top) - columnY * (box.left + box.right)) / 2;
    const half = (Math.abs(columnX) * (box.top - box.bottom) + Math.abs(columnY) * (box.right - box.left)) / 2;
    narrow(range, columnX * rowY - columnY * rowX, middle - half, middle + half);
  }
  return range;
}

function searchRows(lattice: Lattice, rows: Range, box: Box, visit: (x: number, y: number) => void): number {
  const { columnX, columnY, rowX, rowY } = lattice;
  for (let row = rows.first; row <= rows.last; row++) {
    const columns = { first: 0, last: lattice.columns - 1 };
    narrow(columns, columnX, box.left - row * rowX, box.right - row * rowX);
    narrow(columns, columnY, box.bottom - row * rowY, box.top - row * rowY);
    for (let column = columns.first; column <= columns.last; column++) {
      visit(memberX(lattice, column, row), memberY(lattice, column, row));
    }
  }
  return Math.max(0, rows.last - rows.first + 1);
}
