import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../../engine/base/geometry/polygons.js';
import { rowsOf } from '../../../../engine/base/kernels/rows.js';
import { Random } from '../../../../engine/base/random.js';
import { diverseBatch, ontoCappedSimplex, relaxedChoice } from '../../../../engine/ml/diverse-batch.js';
import { diffraction, featurePoints } from '../../../../engine/ml/features/feature-points.js';
import { tilingOf } from '../../../../engine/ml/features/tiling.js';
import { centresThenFurthest } from '../../../../engine/workflows/sample/sample.js';
import { assertNear } from '../../../support/samples.js';

const tiled = (boxes: number[][], side: number) =>
  tilingOf(packRings(boxes.map(([l, b, r, t]) => [l, b, r, b, r, t, l, t])), side, 100);

test('a long wire is halved until short, and has a point near each end; a square has one point', () => {
  const area = { left: 0, bottom: 0, right: 5000, top: 5000 };
  const points = featurePoints(
    tiled(
      [
        [1000, 100, 3000, 150],
        [100, 1000, 200, 1100],
      ],
      5000,
    ),
    area,
    100,
  );
  assert.equal(points.map(({ x, y }) => `${x},${y}`).sort(), [
    '1200,125',
    '150,1050',
    '1500,125',
    '2500,125',
    '2800,125',
  ]);
});

test('a grating of three periods diffracts into the orders 0 and ±3, wherever it lies', () => {
  for (const shift of [0, 70]) {
    const orders = diffraction(
      tiled(
        [0, 400, 800].map((x) => [x + shift, 0, x + shift + 200, 1200]),
        1200,
      ),
      1200,
    );
    const expected = Array(225).fill(0);
    [expected[112], expected[109], expected[115]] = [0.5, 1 / Math.PI, 1 / Math.PI];
    assertNear(orders, expected, 1e-5);
  }
});

test('the projection shifts all entries alike, and caps them', () => {
  assertNear(ontoCappedSimplex(Float64Array.of(3, 0.9, 0.5, -1), 2), [1, 0.7, 0.3, 0], 1e-5);
});

test('the relaxed choice is no worse than the best whole one, by brute force', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const random = new Random(seed);
    const list = Array.from({ length: 8 }, () => Array.from({ length: 5 }, () => random.next() ** 3));
    const units = list.map((row) => row.map((value) => value / Math.hypot(...row)));
    const cost = (choice) =>
      Math.hypot(...units[0].map((_, at) => units.reduce((sum, row, i) => sum + choice[i] * row[at], 0))) ** 2;
    const wholes = Array.from({ length: 256 }, (_, bits) => list.map((_, i) => (bits >> i) & 1));
    const best = Math.min(...wholes.filter((choice) => choice.reduce((a, b) => a + b) === 3).map(cost));
    const relaxed = relaxedChoice(rowsOf(list), 3);
    assertNear([relaxed.reduce((a, b) => a + b)], [3], 1e-4);
    assert.ok(cost(relaxed) <= best + 1e-3);
  }
});

test('a diverse batch takes the rare kinds before a second of the common one, and no copy before the others', () => {
  const common = Array.from({ length: 20 }, (_, i) => [1, 0.01 * i, 0]);
  const chosen = diverseBatch(rowsOf([...common, [0, 1, 0], [0, 0, 1], [0, 0, 1]]), 3).sort((a, b) => a - b);
  assert.equal([chosen[0] < 20, ...chosen.slice(1)], [true, 20, 21]);
});

test('after the centres comes the furthest row each time, and none twice', () => {
  assert.equal(centresThenFurthest(rowsOf([[0], [1], [10], [4], [4]]), [1], 9), [1, 2, 3, 0, 4]);
});

test.run();
