import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nearestRows } from '../../../engine/base/kernels/pairwise.js';
import { listOfRows, rowCount, rowsOf } from '../../../engine/base/kernels/rows.js';
import { Random } from '../../../engine/base/random.js';
import { eigenmap } from '../../../engine/ml/eigenmaps.js';
import { smoothestModes } from '../../../engine/ml/graph-spectrum.js';
import { kliepDivergence } from '../../../engine/ml/kliep.js';

const listOf = <Item>(length: number, make: (i: number) => Item) => Array.from({ length }, (_, i) => make(i));
const path = (size: number, first = 0) =>
  listOf(size, (i) => Int32Array.from([i - 1, i + 1].filter((j) => j >= 0 && j < size).map((j) => first + j)));

test('the modes of a path are the cosines of the closed form, without the constant one', () => {
  const modes = smoothestModes(path(60), 4, new Random(1));
  assert.equal(
    modes.map(({ length }) => length),
    [60, 60, 60, 60],
  );
  modes.forEach((mode, order) => {
    mode.forEach((value, i) => {
      const expected = Math.sign(mode[0]) * Math.SQRT2 * Math.cos((Math.PI * (order + 1) * i) / 59);
      assert.ok(Math.abs(value - expected) < 0.01, `mode ${order + 1} at ${i}: ${value} for ${expected}`);
    });
  });
});

test('a graph in three pieces has two modes that are constant on each piece and tell them apart', () => {
  const modes = smoothestModes([...path(10), ...path(10, 10), ...path(10, 20)], 2, new Random(1));
  const apart = (i: number, j: number) => Math.hypot(...modes.map((mode) => mode[i] - mode[j]));
  // The corners of an equilateral triangle at a distance of √2 from 0.
  for (let i = 0; i < 30; i++) assert.ok(Math.abs(apart(0, i) - (i < 10 ? 0 : Math.sqrt(6))) < 0.01);
});

test('KLIEP finds the divergence of two Gaussians, half the square of their distance', () => {
  const random = new Random(2);
  const cloud = (shift: number) => rowsOf(listOf(1000, () => [shift + random.normal(), random.normal()]));
  for (const shift of [0, 1, 1.5]) {
    const found = kliepDivergence(cloud(shift), cloud(0), random);
    assert.ok(Math.abs(found - shift ** 2 / 2) < 0.05 + 0.1 * shift ** 2, `${found} at ${shift}`);
  }
});

test('two linked rings, which no plane separates, come apart along the first axis', () => {
  const ring = (i: number) => [Math.cos(i * 0.0419), Math.sin(i * 0.0419)];
  const rows = rowsOf([...listOf(150, (i) => [...ring(i), 0]), ...listOf(150, (i) => [1 + ring(i)[0], 0, ring(i)[1]])]);
  const first = listOfRows(eigenmap(rows, new Random(3))).map((row) => row[0]);
  assert.is(first.length, 300);
  first.forEach((value, i) => assert.is(value * first[0] > 0, i < 150));
});

test('more separate groups than dimensions keep to themselves', () => {
  const random = new Random(4);
  const rows = rowsOf(listOf(600, (i) => listOf(20, (axis) => (axis === i % 12 ? 30 : 0) + random.normal())));
  const embedding = eigenmap(rows, random);
  assert.equal([rowCount(embedding), embedding.width], [600, 9]);
  nearestRows(embedding, embedding, (i, j) => i !== j).nearest.forEach((j, i) => assert.is(j % 12, i % 12));
});

test('equal rows stay equal and others do not, down to a single row', () => {
  for (const kinds of [1, 2, 3, 7]) {
    for (const count of [kinds, 50]) {
      const rows = rowsOf(listOf(count, (i) => listOf(12, (axis) => Math.sin((1 + axis) * (i % kinds)))));
      const embedding = eigenmap(rows, new Random(5));
      assert.is(rowCount(embedding), count);
      assert.ok(embedding.values.every(Number.isFinite));
      const list = listOfRows(embedding).map((row) => row.join());
      list.forEach((row, i) => assert.is(list.indexOf(row), i % kinds));
    }
  }
});

test.run();
