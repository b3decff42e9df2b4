// Chooses k rows that are unlike one another: minimises mᵀDm with Dᵢⱼ = xᵢ·xⱼ on unit rows, 0 ≤ mᵢ ≤ 1 and Σm = k.
import { pairwise } from '../base/kernels/pairwise.js';
import { dot, listOfRows, rowCount, rowsOf, transposed, type Rows } from '../base/kernels/rows.js';
import { rowKey } from './feature-rows.js';

const [STEPS, BISECTIONS] = [300, 30];

/** The nearest point with every entry from 0 to 1, and this sum. */
export function ontoCappedSimplex(values: Float64Array, sum: number): Float64Array {
  const capped = (value: number): number => Math.min(1, Math.max(0, value));
  let [low, high] = [values.reduce((a, b) => Math.min(a, b)) - 1, values.reduce((a, b) => Math.max(a, b))];
  for (let step = 0; step < BISECTIONS; step++) {
    const shift = (low + high) / 2;
    let total = 0;
    for (let i = 0; i < values.length; i++) total += capped(values[i] - shift);
    if (total > sum) low = shift;
    else high = shift;
  }
  return values.map((value) => capped(value - low));
}

/** The relaxed m, by projected gradient descent with Nesterov's momentum. */
export function relaxedChoice(rows: Rows, count: number): Float64Array {
  const units = rowsOf(
    listOfRows(rows).map((row) => {
      const length = Math.sqrt(dot(row, row));
      // A row of zeros is given a direction, as choosing it would otherwise cost nothing.
      return length > 0 ? row.map((value) => value / length) : row.map(() => 1 / Math.sqrt(row.length));
    }),
  );
  const columns = transposed(units);
  const size = rowCount(rows);
  let choice: Float64Array = new Float64Array(size).fill(count / size);
  let ahead = choice;
  for (let step = 0; step < STEPS; step++) {
    const slopes = pairwise(pairwise(rowsOf([ahead]), columns), units).values;
    // No eigenvalue of D is above its trace, which is the number of rows.
    const next = ontoCappedSimplex(
      ahead.map((value, i) => value - slopes[i] / size),
      count,
    );
    ahead = next.map((value, i) => value + (step / (step + 3)) * (value - choice[i]));
    choice = next;
  }
  return choice;
}

/** The indices of the rows with the largest m. Of equal rows, all but the first come last. */
export function diverseBatch(rows: Rows, count: number): number[] {
  const all = Array.from({ length: rowCount(rows) }, (_, i) => i);
  if (count >= all.length) return all;
  const choice = relaxedChoice(rows, count);
  const seen = new Set<string>();
  listOfRows(rows).forEach((row, i) => {
    const key = rowKey(row);
    if (seen.has(key)) choice[i]--;
    seen.add(key);
  });
  return all.sort((a, b) => choice[b] - choice[a]).slice(0, count);
}
