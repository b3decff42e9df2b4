import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { rowsOf } from '../../../engine/base/kernels/rows.js';
import { Random } from '../../../engine/base/random.js';
import { bayesianClusters } from '../../../engine/ml/bayesian-clustering.js';
import { GaussianWishart } from '../../../engine/ml/gaussian-wishart.js';
import { InfiniteMixture } from '../../../engine/ml/infinite-mixture.js';

const listOf = <Item>(length: number, make: (i: number) => Item) => Array.from({ length }, (_, i) => make(i));
const near = (found: number, expected: number, within = 1e-6) =>
  assert.ok(Math.abs(found - expected) < within, `${found} for ${expected}`);
const PRIOR = { dimensions: 1, freedom: 1, strength: 1, concentration: 1 };
const pointsAt = (...places: number[]) => places.map((x) => Float32Array.of(x));

function holding(points: readonly Float32Array[], prior = PRIOR) {
  const cluster = new GaussianWishart(prior);
  for (const point of points) cluster.add(point);
  return cluster;
}

test('with one degree of freedom, an empty cluster predicts a Cauchy distribution', () => {
  near(Math.exp(holding([]).logDensity(Float32Array.of(3))), 1 / (Math.PI * Math.SQRT2 * (1 + 9 / 2)));
});

test('the evidence of points in a plane is that of the closed form, also after one has left', () => {
  const points = [Float32Array.of(1, 2), Float32Array.of(5, -3), Float32Array.of(2, 1)];
  const cluster = holding(points, { ...PRIOR, dimensions: 2, freedom: 3 });
  cluster.remove(points[1]);
  // The scale is 1 + Σxxᵀ − (Σx)(Σx)ᵀ/3 = [[3, 1], [1, 3]], and Γ₂(5/2) / Γ₂(3/2) = 3/2.
  near(Math.exp(cluster.logEvidence), 1.5 / (Math.PI ** 2 * 8 ** 2.5 * 3));
});

test('clusters of 3 and 1 with α = 1 weigh 0.6 and 0.2, and a new one 0.2', () => {
  const [points, [x]] = [pointsAt(1, 2, 3, -4), pointsAt(0.5)];
  const [large, small, fresh] = [points.slice(0, 3), points.slice(3), []].map((own) => holding(own).logDensity(x));
  near(
    Math.exp(new InfiniteMixture(points, [0, 0, 0, 1], PRIOR).logDensity(x)),
    0.6 * Math.exp(large) + 0.2 * Math.exp(small) + 0.2 * Math.exp(fresh),
  );
});

test('the sampler keeps two points together as often as their posterior says', () => {
  const points = pointsAt(1, -2);
  const odds = Math.exp(
    holding(points).logEvidence - holding([points[0]]).logEvidence - holding([points[1]]).logEvidence,
  );
  const [mixture, random] = [new InfiniteMixture(points, [0, 1], { ...PRIOR, concentration: 0.5 }), new Random(1)];
  const together = listOf(4000, () => (mixture.sweep(random), mixture.members().size)).filter((size) => size === 1);
  near(together.length / 4000, odds / (odds + 0.5), 0.03);
});

test('planted clusters of unequal size and shape are found, each with its middle first', () => {
  const random = new Random(2);
  const planted = [
    { size: 300, middle: [0, 0, 0], spread: [4, 1, 1] },
    { size: 120, middle: [0, 20, 0], spread: [1, 1, 3] },
    { size: 60, middle: [25, 10, 10], spread: [1, 2, 1] },
    { size: 20, middle: [-20, 10, -20], spread: [1, 1, 1] },
  ];
  const points = planted.flatMap(({ size, middle, spread }, cluster) =>
    listOf(size, (i) => ({ cluster, i, at: middle.map((x, axis) => x + (i && spread[axis] * random.normal())) })),
  );
  const clusters = bayesianClusters(rowsOf(points.map(({ at }) => at)), random);
  assert.equal(
    clusters.map((members) => members.map((member) => points[member].cluster)),
    planted.map(({ size }, cluster) => listOf(size, () => cluster)),
  );
  clusters.forEach(([first], cluster) => {
    const { middle, spread } = planted[cluster];
    assert.ok(Math.hypot(...points[first].at.map((x, axis) => (x - middle[axis]) / spread[axis])) < 0.8);
  });
});

test('one row, equal rows and heaps of equal rows are clustered', () => {
  const sizes = (list: number[][]) => bayesianClusters(rowsOf(list), new Random(3)).map((members) => members.length);
  assert.equal(sizes([[1, 2]]), [1]);
  assert.equal(sizes(listOf(9, () => [0.1, 0.7])), [9]);
  assert.equal(sizes(listOf(90, (i) => [i % 3, 5, 2 * (i % 3)])), [30, 30, 30]);
});

test.run();
