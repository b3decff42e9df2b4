// Sub-resolution assist features (SRAFs): rectangles placed where a rough ILT solution has mask beside the target.
import type { Box } from '../../base/geometry/box.js';
import { MRC_MIN_SIZE } from '../opc/quick-opc.js';
import { roughMask } from './ilt.js';
import type { MaskProblem } from './problem.js';

/** In λ/NA. */
const [CLEARANCE, MAX_WIDTH, MAX_LENGTH] = [0.25, 0.5, 1.2];
/** A rectangle must hold this much more of the rough solution than of its gaps, in (λ/NA)². */
const MIN_GAIN = 0.02;

interface Candidate {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
  readonly gain: number;
}

/** Sums values over any rectangle of cells in constant time. */
function summedAreas(values: Float32Array, columns: number, rows: number): (area: Omit<Candidate, 'gain'>) => number {
  const sums = new Float64Array((columns + 1) * (rows + 1));
  const at = (column: number, row: number): number => row * (columns + 1) + column;
  for (let row = 0; row < rows; row++) {
    for (let column = 0, along = 0; column < columns; column++)
      sums[at(column + 1, row + 1)] = sums[at(column + 1, row)] + (along += values[row * columns + column]);
  }
  return ({ column, row, width, height }) =>
    sums[at(column + width, row + height)] -
    sums[at(column, row + height)] -
    sums[at(column + width, row)] +
    sums[at(column, row)];
}

/** The SRAFs in pixels, best first, each at least the MRC limit from the others. */
export function placeSrafs(problem: MaskProblem): Box[] {
  const { mask, levels } = roughMask(problem);
  const { left, bottom, step, columns, rows } = mask.grid;
  const { unit } = problem.printer;
  const cellsIn = (length: number): number => Math.ceil((length * unit) / step - 0.3);
  const [least, widest, longest] = [MRC_MIN_SIZE, MAX_WIDTH, MAX_LENGTH].map(cellsIn);
  const worth = levels.map((level, at) => (mask.distance[at] < CLEARANCE * unit ? -1e4 : level > 0 ? 1 : -1));
  const gainOf = summedAreas(worth, columns, rows);

  const candidates: Candidate[] = [];
  for (let width = least; width <= longest; width++) {
    for (let height = least; height <= (width > widest ? widest : longest); height++) {
      for (let row = 0; row + height <= rows; row++) {
        for (let column = 0; column + width <= columns; column++) {
          if (worth[row * columns + column + (width >> 1) + columns * (height >> 1)] < 0) continue;
          const gain = gainOf({ column, row, width, height });
          if (gain * step ** 2 >= MIN_GAIN * unit ** 2) candidates.push({ column, row, width, height, gain });
        }
      }
    }
  }
  const isTaken = new Uint8Array(columns * rows);
  const rowsOf = ({ column, row, width, height }: Candidate, margin: number): Uint8Array[] => {
    const [from, to] = [Math.max(0, column - margin), Math.min(columns, column + width + margin)];
    const [first, end] = [Math.max(0, row - margin), Math.min(rows, row + height + margin)];
    return Array.from({ length: end - first }, (_, i) =>
      isTaken.subarray((first + i) * columns + from, (first + i) * columns + to),
    );
  };
  const boxes: Box[] = [];
  for (const candidate of candidates.sort((a, b) => b.gain - a.gain)) {
    const { column, row, width, height } = candidate;
    if (isTaken[(row + (height >> 1)) * columns + column + (width >> 1)]) continue;
    if (rowsOf(candidate, 0).some((cells) => cells.includes(1))) continue;
    for (const cells of rowsOf(candidate, least)) cells.fill(1);
    const [x, y] = [left + column * step, bottom + row * step];
    boxes.push({ left: x, bottom: y, right: x + width * step, top: y + height * step });
  }
  return boxes;
}
