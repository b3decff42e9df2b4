import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../engine/base/random.js';
import { splitsOf } from '../../../../engine/detectors/learned/methods/dense/cross-validation.js';
import { pasteMiddle } from '../../../../engine/detectors/learned/methods/dense/cut-and-paste.js';
import { lossSlopes } from '../../../../engine/detectors/learned/methods/dense/fit-network.js';

const softplus = (value: number) => Math.log(1 + Math.exp(value));
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** The loss as docs/dense.md states it. */
function loss(logits: number[], priors: number[][], isLocalised: boolean) {
  const rest = [...logits];
  const bags = priors.map((own) => own.map((prior) => ({ prior, logit: rest.shift() })));
  const pooled = bags.map((bag) => softplus(-Math.log(sum(bag.map(({ prior, logit }) => prior * Math.exp(logit))))));
  const each = sum(bags.flat().map(({ prior, logit }) => prior * softplus(-logit))) / sum(priors.flat());
  return sum(pooled) / bags.length + (isLocalised ? each : 0) + (0.3 * sum(rest.map(softplus))) / rest.length;
}

test("the loss's slopes equal its finite differences", () => {
  const random = new Random(1);
  for (const isLocalised of [false, true]) {
    const priors = [1, 4, 2].map((size) => Array.from({ length: size }, () => 0.05 + random.next()));
    const logits = Array.from({ length: 12 }, () => 8 * random.next() - 4);
    const bags = priors.map((own) => ({ images: [...own.keys()], logPriors: own.map(Math.log) }));
    const slopes = lossSlopes(logits, bags, isLocalised);
    assert.is(slopes.length, 12);
    slopes.forEach((slope, i) => {
      const moved = (by: number) => loss(logits.with(i, logits[i] + by), priors, isLocalised);
      assert.ok(Math.abs(slope - (moved(1e-5) - moved(-1e-5)) / 2e-5) < 1e-6, `logit ${i}`);
    });
  }
});

test('a pasted image keeps the hotspot within two pitches, and the surroundings beyond six', () => {
  const distances = [-7, -5, -3, -1.9, -0.5, 0.5, 1.9, 3, 5, 7];
  for (let seed = 0; seed < 20; seed++) {
    const pasted = pasteMiddle(new Uint8Array(100).fill(1), new Uint8Array(100), distances, new Random(seed));
    assert.is(pasted.length, 100);
    pasted.forEach((byte, at) => {
      const distance = Math.max(Math.abs(distances[at % 10]), Math.abs(distances[Math.floor(at / 10)]));
      if (distance < 2 || distance > 6) assert.is(byte, distance < 2 ? 1 : 0);
    });
  }
});

test('every image is held out once, from a member that trains on neither it nor an equal pattern', () => {
  const bags = Array.from({ length: 30 }, (_, i) => ({ first: 2 * i, places: [{}, {}], group: i % 11 }));
  const cleanGroups = Int32Array.from({ length: 200 }, (_, i) => (i % 40) - 25);
  const groupOf = (image: number) => (image < 60 ? bags[image >> 1].group : cleanGroups[image - 60]);
  const instances = bags.map(({ first }) => ({ images: [first, first + 1], logPriors: [0, 0] }));
  const splits = splitsOf({ bags, firstClean: 60, cleanGroups }, instances, 6, 1, 0);
  assert.equal(
    splits.flatMap(({ validation }) => [...validation]).sort((a, b) => a - b),
    [...Array(260).keys()],
  );
  for (const { hotspots, clean, validation } of splits) {
    const training = new Set([...hotspots.flatMap(({ images }) => images), ...clean].map(groupOf));
    assert.is(training.size + new Set([...validation].map(groupOf)).size, 40);
    assert.not.ok(validation.some((image) => training.has(groupOf(image))));
  }
});

test.run();
