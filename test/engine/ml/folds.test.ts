import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../engine/base/random.js';
import { assignFolds } from '../../../engine/ml/folds.js';

test('a group stays in one fold, and folds differ in size by no more than the largest group', () => {
  const items = fc.array(fc.integer({ min: -10, max: 10 }), { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(items, fc.integer({ min: 1, max: 6 }), fc.nat(), (groups, count, seed) => {
      const folds = assignFolds(groups, count, new Random(seed));
      assert.equal(
        folds,
        groups.map((group) => folds[groups.indexOf(group)]),
      );
      const sizes = Array.from({ length: count }, (_, fold) => folds.filter((own) => own === fold).length);
      const largest = Math.max(...groups.map((group) => groups.filter((own) => own === group).length));
      assert.is(
        sizes.reduce((a, b) => a + b),
        groups.length,
      );
      assert.ok(Math.max(...sizes) - Math.min(...sizes) <= largest);
      assert.is(sizes.filter(Boolean).length, Math.min(count, new Set(groups).size));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('the seed decides the folds', () => {
  const assigned = (seed: number) => assignFolds([...Array(20).keys()], 4, new Random(seed));
  assert.equal(assigned(1), assigned(1));
  assert.not.equal(assigned(1), assigned(2));
});

test.run();
