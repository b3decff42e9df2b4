import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../engine/base/random.js';
import { growForest, isSoundForest, openForest } from '../../../engine/ml/forest.js';

const FEATURES = 64;

test('a grown forest is sound, repeatable, and gives each of its samples its own class', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 5 }), (seed, count, trees) => {
      const random = new Random(seed);
      const draw = (length: number) =>
        Array.from({ length }, () => new Uint8Array(FEATURES).map(() => random.below(256)));
      const samples = { positive: draw(count), negative: draw(30) };
      const forest = growForest(samples, trees, 4, new Random(seed));
      assert.ok(isSoundForest(forest, FEATURES));
      assert.equal(growForest(samples, trees, 4, new Random(seed)), forest);
      const packed = Buffer.concat([...samples.positive, ...samples.negative]);
      const score = openForest(forest);
      for (let i = 0; i < count + 30; i++) assert.is(score(packed, i * FEATURES), i < count ? 1 : 0);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('samples that cannot be told apart score their share of positives', () => {
  const same = new Uint8Array(FEATURES).fill(9);
  assert.is(
    openForest(growForest({ positive: [same], negative: [same, same, same] }, 3, 4, new Random(1)))(same, 0),
    0.25,
  );
});

test('a forest learns a rule of two features among noise', () => {
  const random = new Random(1);
  const samples = Array.from({ length: 900 }, () => new Uint8Array(8).map(() => random.below(256)));
  const rule = (sample: Uint8Array) => sample[2] > 100 && sample[5] < 150;
  const [training, unseen] = [samples.slice(0, 600), samples.slice(600)];
  const score = openForest(
    growForest({ positive: training.filter(rule), negative: training.filter((one) => !rule(one)) }, 20, 4, random),
  );
  assert.ok(unseen.filter((sample) => score(sample, 0) > 0.5 === rule(sample)).length > 285);
});

test('a forest that could loop, or read outside itself or a sample, is unsound', () => {
  const stump = [3, 100, 2, -1, 0, 0, -1, 1, 3];
  const isSound = (nodes: number[]) => isSoundForest(Float32Array.from(nodes), 4);
  assert.ok(isSound(stump));
  const broken = [
    [],
    stump.slice(0, 3),
    stump.slice(1),
    stump.with(2, 0),
    stump.with(2, 3),
    stump.with(0, 4),
    stump.with(7, 2),
  ];
  assert.equal(broken.filter(isSound), []);
});

test.run();
