import { pickRows, rowCount, type Rows } from '../../../../base/kernels/rows.js';

/** A row that falls this far short of one level is not shown to the next, as no useful threshold would flag it. */
const HOPELESS = -1;

/** A hotspot must pass every level, so a row's margin is the least of its margins. */
export function leastMargins<Level>(
  levels: readonly Level[],
  rows: Rows,
  marginsOf: (level: Level, rows: Rows) => Float32Array,
): Float32Array {
  const least = new Float32Array(rowCount(rows)).fill(Infinity);
  let alive = [...least.keys()];
  for (const level of levels) {
    const margins = marginsOf(level, alive.length === least.length ? rows : pickRows(rows, alive));
    alive.forEach((row, i) => (least[row] = Math.min(least[row], margins[i])));
    alive = alive.filter((row) => least[row] > HOPELESS);
  }
  return least;
}
