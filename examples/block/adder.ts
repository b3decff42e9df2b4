// The circuit and its placement: a 4-bit ripple-carry adder whose sum is latched, with one bit in each row.
import { AOI21, INV, INV_TIGHT, NAND2, NAND2_TIGHT, NOR2, OAI21, TAP, TAP_TIGHT, type Cell } from './cells.js';

/** One bit's gates, by the net that each drives, with the nets at its inputs. */
const BIT: Record<string, readonly [Cell, ...string[]]> = {
  kill: [NOR2, 'a', 'b'],
  half: [AOI21, 'a', 'b', 'kill'],
  pass: [NAND2, 'half', 'carry'],
  next: [AOI21, 'half', 'pass', 'kill'],
  sumbar: [OAI21, 'half', 'carry', 'pass'],
  sum: [INV, 'sumbar'],
  qbar: [AOI21, 'sum', 'clock', 'q'],
  q: [AOI21, 'sumbar', 'clock', 'qbar'],
};

/** From the bottom. `|` is the well tap, `~` mirrors a cell, and `!` takes its tight variant. */
const ROWS = [
  'kill half ~next pass | sumbar sum ~qbar q',
  '~kill half pass! ~next | ~sumbar qbar ~sum! ~q',
  '~half kill next ~pass |! sum sumbar q ~qbar',
  'kill ~half pass next | sumbar ~sum ~q qbar',
];

const TIGHT = new Map([
  [INV, INV_TIGHT],
  [NAND2, NAND2_TIGHT],
  [TAP, TAP_TIGHT],
]);

export const ROW_COUNT = ROWS.length;

export interface Instance {
  readonly cell: Cell;
  readonly row: number;
  readonly left: number;
  readonly isMirrored: boolean;
  /** The net at each of the cell's pins. */
  readonly nets: readonly string[];
}

function netIn(row: number, name: string): string {
  if (name === 'clock') return name;
  return name === 'next' ? `carry${row + 1}` : `${name}${row}`;
}

export const placeAdder = (): Instance[] =>
  ROWS.flatMap((order, row) => {
    let right = 0;
    return order.split(' ').map((word) => {
      const output = word.replace(/[~!]/g, '');
      const [usual, ...inputs] = output === '|' ? [TAP] : BIT[output];
      const cell = (word.endsWith('!') && TIGHT.get(usual)) || usual;
      const nets = usual === TAP ? [] : [...inputs, output].map((name) => netIn(row, name));
      right += cell.width;
      return { cell, row, left: right - cell.width, isMirrored: word.startsWith('~'), nets };
    });
  });
