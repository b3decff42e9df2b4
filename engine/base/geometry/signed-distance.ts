import type { Grid } from './grid.js';

/**
 * The signed distance, in cells, to where `level` changes sign. Cells beside that boundary place it by their slope,
 * and the others get theirs by fast sweeping (Zhao, Mathematics of Computation, 2005).
 */
export function signedDistance(level: Float32Array, { columns, rows }: Grid): Float32Array {
  const far = columns + rows;
  const distance = new Float32Array(level.length).fill(far);
  const isFixed = new Uint8Array(level.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      const here = level[at];
      const left = column > 0 ? level[at - 1] : here;
      const right = column + 1 < columns ? level[at + 1] : here;
      const below = row > 0 ? level[at - columns] : here;
      const above = row + 1 < rows ? level[at + columns] : here;
      const isInside = here < 0;
      if (left < 0 === isInside && right < 0 === isInside && below < 0 === isInside && above < 0 === isInside) continue;
      const steepest = Math.max(
        Math.abs(left - here),
        Math.abs(right - here),
        Math.abs(below - here),
        Math.abs(above - here),
      );
      distance[at] = Math.abs(here) / Math.max(steepest, Math.hypot(right - left, above - below) / 2);
      isFixed[at] = 1;
    }
  }
  for (let sweep = 0; sweep < 4; sweep++) {
    for (let i = 0; i < rows; i++) {
      const row = sweep & 1 ? rows - 1 - i : i;
      for (let j = 0; j < columns; j++) {
        const column = sweep & 2 ? columns - 1 - j : j;
        const at = row * columns + column;
        if (isFixed[at]) continue;
        const a = Math.min(column > 0 ? distance[at - 1] : far, column + 1 < columns ? distance[at + 1] : far);
        const b = Math.min(row > 0 ? distance[at - columns] : far, row + 1 < rows ? distance[at + columns] : far);
        const reached = Math.abs(a - b) >= 1 ? Math.min(a, b) + 1 : (a + b + Math.sqrt(2 - (a - b) ** 2)) / 2;
        if (reached < distance[at]) distance[at] = reached;
      }
    }
  }
  return distance.map((cells, at) => (level[at] < 0 ? -cells : cells));
}
