import type { Box } from '../base/geometry/box.js';
import { countText } from '../base/text.js';
import { blockBox, memberX, memberY, type Lattice } from './lattice.js';
import { FormatError, LIMITS, pastLimit } from './limits.js';
import { RowBuffer } from './row-buffer.js';

/** The ways in which shapes and instances repeat, in shared memory: each is a lattice or a list of offsets. */
export interface Repetitions {
  /** Rows of: a lattice's six numbers, the box of the offsets, and the start in `offsets` (−1 for a lattice). */
  readonly table: Float64Array;
  readonly offsets: Int32Array;
}

const WIDTH = 11;
export { WIDTH as REPETITION_WIDTH };
const BOX = 6;
const LIST = 10;

/** The repetition of what is placed once. */
export const ONCE = 0;

export function memberCount({ table }: Repetitions, repetition: number): number {
  return table[WIDTH * repetition] * table[WIDTH * repetition + 1];
}

export function isLattice({ table }: Repetitions, repetition: number): boolean {
  return table[WIDTH * repetition + LIST] < 0;
}

export function latticeOf({ table }: Repetitions, repetition: number): Lattice {
  const at = WIDTH * repetition;
  return {
    columns: table[at],
    rows: table[at + 1],
    columnX: table[at + 2],
    columnY: table[at + 3],
    rowX: table[at + 4],
    rowY: table[at + 5],
  };
}

/** Around the members, with the first at (x, y). */
export function membersBox({ table }: Repetitions, repetition: number, x: number, y: number): Box {
  const at = WIDTH * repetition + BOX;
  return { left: x + table[at], bottom: y + table[at + 1], right: x + table[at + 2], top: y + table[at + 3] };
}

export function forEachMember(all: Repetitions, repetition: number, visit: (x: number, y: number) => void): void {
  if (isLattice(all, repetition)) {
    const lattice = latticeOf(all, repetition);
    for (let row = 0; row < lattice.rows; row++) {
      for (let column = 0; column < lattice.columns; column++) {
        visit(memberX(lattice, column, row), memberY(lattice, column, row));
      }
    }
    return;
  }
  const first = all.table[WIDTH * repetition + LIST];
  const end = first + 2 * memberCount(all, repetition);
  for (let at = first; at < end; at += 2) visit(all.offsets[at], all.offsets[at + 1]);
}

/** Visits members that have the same convex hull as all of them. */
export function forOuterMembers(all: Repetitions, repetition: number, visit: (x: number, y: number) => void): void {
  if (!isLattice(all, repetition)) return forEachMember(all, repetition, visit);
  const lattice = latticeOf(all, repetition);
  for (const row of lattice.rows > 1 ? [0, lattice.rows - 1] : [0]) {
    for (const column of lattice.columns > 1 ? [0, lattice.columns - 1] : [0]) {
      visit(memberX(lattice, column, row), memberY(lattice, column, row));
    }
  }
}

export class RepetitionsBuilder {
  private readonly table = new RowBuffer(Float64Array, WIDTH, LIMITS.arrays, 'arrays');
  private readonly offsets = new RowBuffer(Int32Array, 2, LIMITS.listedOffsets, 'listed array members');

  constructor() {
    this.lattice({ columns: 1, rows: 1, columnX: 0, columnY: 0, rowX: 0, rowY: 0 });
  }

  /** Members that a step of zero would stack on one spot count once, as in KLayout. */
  lattice(given: Lattice): number {
    const columns = given.columnX === 0 && given.columnY === 0 ? 1 : given.columns;
    const rows = given.rowX === 0 && given.rowY === 0 ? 1 : given.rows;
    const lattice = columns === given.columns && rows === given.rows ? given : { ...given, columns, rows };
    if (Math.max(columns, rows) > LIMITS.arraySide) throw pastLimit('rows or columns in an array', LIMITS.arraySide);
    return this.add(lattice, blockBox(lattice, 0, columns - 1, 0, rows - 1), -1);
  }

  /**
   * A member at the origin and `count - 1` more, each a step from the one before. `nextStep` fills in that step.
   * A step of zero adds no member.
   */
  list(count: number, nextStep: (step: { x: number; y: number }) => void): number {
    const first = this.offsets.addRows(count);
    const offsets = this.offsets.values;
    const step = { x: 0, y: 0 };
    const box = { left: 0, bottom: 0, right: 0, top: 0 };
    let members = 1;
    for (let left = count - 1, x = 0, y = 0; left > 0; left--) {
      nextStep(step);
      if (step.x === 0 && step.y === 0) continue;
      offsets[first + 2 * members] = x += step.x;
      offsets[first + 2 * members++ + 1] = y += step.y;
      if (x < box.left) box.left = x;
      if (x > box.right) box.right = x;
      if (y < box.bottom) box.bottom = y;
      if (y > box.top) box.top = y;
    }
    if (Math.max(-box.left, -box.bottom, box.right, box.top) > LIMITS.coordinateDbu) {
      throw new FormatError(
        `a repetition reaches past the limit of ±${countText(LIMITS.coordinateDbu)} database units`,
      );
    }
    return this.add({ columns: members, rows: 1, columnX: 0, columnY: 0, rowX: 0, rowY: 0 }, box, first);
  }

  finish(): Repetitions {
    return { table: this.table.share(), offsets: this.offsets.share() };
  }

  private add({ columns, rows, columnX, columnY, rowX, rowY }: Lattice, box: Box, listStart: number): number {
    const at = this.table.addRows(1);
    const row = [columns, rows, columnX, columnY, rowX, rowY, box.left, box.bottom, box.right, box.top, listStart];
    const table = this.table.values;
    for (let field = 0; field < WIDTH; field++) table[at + field] = row[field];
    return at / WIDTH;
  }
}
