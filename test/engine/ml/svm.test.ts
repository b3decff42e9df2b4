import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { pairwise } from '../../../engine/base/kernels/pairwise.js';
import { rowCount, rowsOf } from '../../../engine/base/kernels/rows.js';
import { solveDual } from '../../../engine/ml/smo.js';
import { fitSvm, svmMargins } from '../../../engine/ml/svm.js';
import { needs } from '../../support/needs.js';
import { output } from '../../support/programs.js';
import { assertNear, ball } from '../../support/samples.js';
import { scratchFolder } from '../../support/scratch.js';

/** LIBSVM's decision values for `others`, worked out from its model file, and its number of vectors. */
function byLibsvm({ list, isHotspot }, flags: string, kernelOf, others: number[][]) {
  const [data, model] = ['data', 'model'].map((name) => join(scratchFolder(), name));
  writeFileSync(
    data,
    list.map((row, i) => `${isHotspot[i] ? 1 : -1} ${row.map((value, k) => `${k + 1}:${value}`).join(' ')}\n`).join(''),
  );
  const weight = isHotspot.length / isHotspot.filter(Boolean).length - 1;
  output('svm-train', ...flags.split(' '), '-w1', `${weight}`, '-e', '0.00001', data, model);
  const [head, body] = readFileSync(model, 'utf8').split('\nSV\n');
  assert.match(head, 'label 1 -1');
  const vectors = body
    .trim()
    .split('\n')
    .map((line) =>
      line
        .trim()
        .split(' ')
        .map((term) => Number(term.split(':').at(-1))),
    );
  const rho = Number(/rho (\S+)/.exec(head)[1]);
  const margins = others.map((row) =>
    vectors.reduce((sum, [factor, ...vector]) => sum + factor * kernelOf(vector, row), -rho),
  );
  return { margins, count: vectors.length };
}

const gaussian = (gamma: number) => (a, b) =>
  Math.exp(-gamma * a.reduce((sum, value, k) => sum + (value - b[k]) ** 2, 0));
const cubic = (a, b) => (0.2 * a.reduce((sum, value, k) => sum + value * b[k], 0) + 1) ** 3;

for (const [flags, kernel, cost, kernelOf] of [
  ['-t 2 -g 0.2 -c 1.5', { gamma: 0.2 }, 1.5, gaussian(0.2)],
  ['-t 2 -g 1 -c 1000', { gamma: 1 }, 1000, gaussian(1)],
  ['-t 1 -d 3 -g 0.2 -r 1 -c 1', { gamma: 0.2, degree: 3 }, 1, cubic],
] as const) {
  needs(test, 'libsvm')(`gives the decision values of svm-train ${flags}`, () => {
    const [samples, others] = [ball(400, 5, 1), ball(50, 5, 2)];
    const svm = fitSvm(samples, kernel, cost);
    const { margins, count } = byLibsvm(samples, flags, kernelOf, others.list);
    assertNear(svmMargins(svm, others.rows), margins, 0.02);
    assertNear([rowCount(svm.vectors)], [count], 3);
  });
}

needs(test, 'libsvm')('with every coefficient at its bound, only the bias differs from svm-train', () => {
  const [samples, others] = [ball(400, 5, 1), ball(50, 5, 2)];
  const own = svmMargins(fitSvm(samples, { gamma: 0.2 }, 0.01), others.rows);
  const { margins, count } = byLibsvm(samples, '-t 2 -g 0.2 -c 0.01', gaussian(0.2), others.list);
  assert.is(count, 400);
  assertNear(
    own.map((margin) => margin - own[0]),
    margins.map((margin) => margin - margins[0]),
    0.001,
  );
});

test('where a range of biases is optimal it takes the middle, whatever the rounding', () => {
  // w = 0.3 · 1 + 0.3 · 1, and any bias from −0.4 to 0.4 gives the same loss.
  const points = rowsOf([[1], [-1], [-1], [-1]]);
  const costs = [0.3, 0.1, 0.1, 0.1];
  assertNear([solveDual({ gram: pairwise(points, points), isPositive: [true, false, false, false], costs }).bias], [0]);
});

test('two points get the bisector between them, also from an earlier solution and with other gains', () => {
  const points = rowsOf([[3], [1]]);
  const problem = { gram: pairwise(points, points), isPositive: [true, false], costs: [10, 10] };
  // w = 3α − α must make w·3 + b = q and w·1 + b = −q.
  const first = solveDual(problem);
  assertNear([...first.coefficients, first.bias], [0.5, -0.5, -2]);
  const second = solveDual({ ...problem, gains: [3, 3], start: first.coefficients });
  assertNear([...second.coefficients, second.bias], [1.5, -1.5, -6]);
});

test('equal rows of both classes end the solver, with a finite margin', () => {
  const rows = rowsOf([[1], [1], [1]]);
  const margins = svmMargins(fitSvm({ rows, isHotspot: [true, false, false] }, { gamma: 1 }, 1000), rows);
  assert.equal(Array.from(margins, Number.isFinite), [true, true, true]);
});

test.run();
