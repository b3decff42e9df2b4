import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nearestRows, pairwise } from '../../../../engine/base/kernels/pairwise.js';
import { rowOf, rowsOf } from '../../../../engine/base/kernels/rows.js';
import { Random } from '../../../../engine/base/random.js';
import { assertNear, normalRows } from '../../../support/samples.js';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

test('each measure equals its formula, for tables of any size', () => {
  const size = (max: number) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(size(70), size(11), size(23), (aRows, bRows, width) => {
      const random = new Random(aRows, bRows, width);
      const [a, b, weights] = [aRows, bRows, bRows].map((count) => normalRows(count, width, random));
      const over = (term) =>
        a.flatMap((p) => b.map((q, j) => sum(p.map((value, k) => term(value, q[k], weights[j][k])))));
      const [first, second] = [rowsOf(a), rowsOf(b)];
      const squares = over((p, q) => (p - q) ** 2);
      assertNear(
        pairwise(first, second).values,
        over((p, q) => p * q),
        1e-4,
      );
      assertNear(
        pairwise(first, second, { weights: rowsOf(weights) }).values,
        over((p, q, w) => w * Math.abs(p - q)),
        1e-4,
      );
      for (const gamma of [0.01, 0.3, 50]) {
        assertNear(
          pairwise(first, second, { gamma }).values,
          squares.map((square) => Math.exp(-gamma * square)),
          1e-4,
        );
      }
      const least = a.map((_, i) => Math.min(...squares.slice(i * bRows, (i + 1) * bRows)));
      assertNear(
        nearestRows(first, second).nearest.map((j, i) => squares[i * bRows + j]),
        least,
        1e-4,
      );
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("a row's result is the same to the last bit whatever rows are beside it", () => {
  const [a, b] = [37, 9].map((count) => normalRows(count, 50, new Random(count)));
  const together = pairwise(rowsOf(a), rowsOf(b), { gamma: 0.02 });
  a.forEach((row, i) => assert.equal(pairwise(rowsOf([row]), rowsOf(b), { gamma: 0.02 }).values, rowOf(together, i)));
});

test.run();
