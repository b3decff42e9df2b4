import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../engine/base/random.js';
import { deviationsOf, perturber, sensitivitiesOf } from '../../../../engine/workflows/generate/perturbation.js';

test("a node's sensitivity is the share of its sweep that is illegal", () => {
  const areLegal = (latents: readonly Float32Array[]) => latents.map(([a, b]) => a <= 0 && Math.abs(b) < 5);
  // The first fails in three steps of six; the second at ±6 only; the third never.
  assert.equal(
    sensitivitiesOf([new Float32Array(3)], Float32Array.of(1, 2, 1), areLegal),
    Float32Array.of(1 / 2, 1 / 3, 0),
  );
});

test('the variance of the noise goes with 1 / sensitivity, which is at most 100', () => {
  const perturbed = perturber(Float32Array.of(1, 1, 3), Float32Array.of(1, 0.25, 0), new Random(1));
  const spreads = deviationsOf(Array.from({ length: 5000 }, () => perturbed(Float32Array.of(7, 8, 9), Math.sqrt(35))));
  // Variances of 1, 4 and 100 have a mean of 35.
  [1, 2, 30].forEach((expected, node) => assert.ok(Math.abs(spreads[node] / expected - 1) < 0.04));
});

test.run();
