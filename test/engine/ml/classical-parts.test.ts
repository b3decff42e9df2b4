import { covariance, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { listOfRows, rowCount, rowOf, rowsOf } from '../../../engine/base/kernels/rows.js';
import { Random } from '../../../engine/base/random.js';
import { kMeans } from '../../../engine/ml/k-means.js';
import { fitPca, project } from '../../../engine/ml/pca.js';
import { annOutputs, errorOf, fitAnn } from '../../../engine/ml/rprop.js';
import { fitScaling, scaled } from '../../../engine/ml/scaling.js';
import { assertNear, ball, normalRows } from '../../support/samples.js';

const random = () => new Random(1);
/** Columns that fall in spread, mixed, and far from the origin. */
const stretched = normalRows(300, 40, random()).map((row) =>
  row.map((value, k) => 5 + 0.8 ** k * value + 0.5 * row[0]),
);

test("principal components are centred and uncorrelated, with the covariance matrix's eigenvalues as variances", () => {
  const projected = new Matrix(listOfRows(project(fitPca(rowsOf(stretched), 6, random()), rowsOf(stretched))));
  const exact = new EigenvalueDecomposition(covariance(stretched)).realEigenvalues.sort((a, b) => b - a);
  assertNear(projected.mean('column'), new Array(6).fill(0), 1e-4);
  assertNear(covariance(projected).to1DArray(), Matrix.diag(exact.slice(0, 6)).to1DArray(), 1e-3);
});

test('a weight counts as copies of its row', () => {
  const weights = stretched.map((_, i) => (i < 20 ? 9 : 1));
  const copies = rowsOf(stretched.flatMap((row, i) => new Array(weights[i]).fill(row)));
  const [weighted, copied] = [fitPca(rowsOf(stretched), 3, random(), weights), fitPca(copies, 3, random())];
  assertNear(weighted.axes.values.map(Math.abs), copied.axes.values.map(Math.abs), 1e-3);
});

test('rows that span fewer directions than are asked for give finite components', () => {
  for (const list of [
    [[1, 2, 3]],
    [
      [1, 2, 3],
      [1, 2, 3],
    ],
    [
      [0, 0, 1],
      [0, 0, 3],
    ],
  ]) {
    const projected = project(fitPca(rowsOf(list), 3, random()), rowsOf(list));
    assert.is(rowCount(projected), list.length);
    assert.ok(projected.values.every(Number.isFinite));
  }
});

test('each k-means centre is the mean of its members, and equal rows make one cluster', () => {
  const { centres, members } = kMeans(rowsOf(stretched), 7, random());
  assert.is(rowCount(centres), 7);
  for (let centre = 0; centre < 7; centre++) {
    assertNear(rowOf(centres, centre), new Matrix(stretched.filter((_, i) => members[i] === centre)).mean('column'));
  }
  assert.equal([...kMeans(rowsOf([[1], [1], [1]]), 3, random()).centres.values], [1]);
  assertNear(kMeans(rowsOf([[0], [1], [10], [11]]), 2, random()).centres.values.sort(), [0.5, 10.5]);
});

test('scaling takes the training range to [−1, 1], keeps those bounds, and silences a constant', () => {
  const scaling = fitScaling(
    rowsOf([
      [2, 7],
      [6, 7],
    ]),
  );
  assertNear(
    scaled(
      scaling,
      rowsOf([
        [2, 7],
        [6, 7],
        [8, 9],
      ]),
    ).values,
    [-1, 0, 1, 0, 2, 0],
  );
});

const SCHEDULE = { units: 6, epochs: 150, step: { first: 0.05, up: 1.2, down: 0.5, max: 50 } };

test("the network's gradient matches finite differences", () => {
  const samples = ball(30, 3, 1);
  const ann = fitAnn(samples, { ...SCHEDULE, units: 2, epochs: 2 }, random());
  const gradient = errorOf(ann, samples);
  for (const [weights, slopes] of [
    [ann.inputs.values, gradient.inputs.values],
    [ann.rest, gradient.rest],
  ]) {
    const errorWith = (i: number, change: number) => {
      const before = weights[i];
      weights[i] += change;
      const { error } = errorOf(ann, samples);
      weights[i] = before;
      return error;
    };
    assertNear(
      slopes,
      Array.from(weights, (_, i) => (errorWith(i, 0.01) - errorWith(i, -0.01)) / 0.02),
      1e-3,
    );
  }
});

test('the network learns a ball, which no plane separates', () => {
  const others = ball(300, 2, 2, 0);
  const outputs = annOutputs(fitAnn(ball(300, 2, 1, 0), SCHEDULE, random()), others.rows);
  assert.ok(others.isHotspot.filter((is, i) => is === outputs[i] > 0).length > 280);
});

test.run();
