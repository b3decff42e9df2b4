import { FormatError } from '../limits.js';
import type { RepetitionsBuilder } from '../repetitions.js';
import type { Cursor, Step } from './cursor.js';

const STILL: Step = { x: 0, y: 0 };

/** Returns nothing for type 0, which means the repetition before. */
export function readRepetition(cursor: Cursor, repetitions: RepetitionsBuilder): number | undefined {
  const type = cursor.unsigned();
  if (type === 0) return undefined;
  if (type > 11) throw new FormatError(`OASIS has no repetition of type ${type}`);
  const count = cursor.unsigned() + 2;
  const rows = type === 1 || type === 8 ? cursor.unsigned() + 2 : 1;
  const lattice = (column: Step, row = STILL): number =>
    repetitions.lattice({ columns: count, rows, columnX: column.x, columnY: column.y, rowX: row.x, rowY: row.y });

  switch (type) {
    case 1:
      return lattice({ x: cursor.unsigned(), y: 0 }, { x: 0, y: cursor.unsigned() });
    case 2:
      return lattice({ x: cursor.unsigned(), y: 0 });
    case 3:
      return lattice({ x: 0, y: cursor.unsigned() });
    case 8:
      return lattice(readStep(cursor), readStep(cursor));
    case 9:
      return lattice(readStep(cursor));
    default:
      return readList(cursor, repetitions, type, count);
  }
}

function readStep(cursor: Cursor): Step {
  const step = { x: 0, y: 0 };
  cursor.generalStep(step);
  return step;
}

/** Types 4 and 5 step in x, 6 and 7 in y, 10 and 11 freely. The odd ones count in units of a grid. */
function readList(cursor: Cursor, repetitions: RepetitionsBuilder, type: number, count: number): number {
  const grid = type & 1 ? cursor.unsigned() : 1;
  cursor.need(count - 1);
  return repetitions.list(count, (step) => {
    if (type < 6) step.x = cursor.unsigned();
    else if (type < 8) step.y = cursor.unsigned();
    else cursor.generalStep(step);
    step.x *= grid;
    step.y *= grid;
  });
}
