import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batchBias, fitNetwork } from '../../../../engine/detectors/dct-cnn/biased-learning.js';
import { featureTensor } from '../../../../engine/detectors/dct-cnn/feature-tensor.js';
import { openNetwork } from '../../../../engine/detectors/dct-cnn/network.js';
import { packRings } from '../../../../engine/geometry/polygons.js';
import { Random } from '../../../../engine/learning/random.js';
import { loadTensorFlow } from '../../../../engine/learning/tensorflow.js';
import { refusal } from '../../../support/refusal.js';

const tf = await loadTensorFlow('wasm');
const random = new Random(5);

/** Upright lines at a pitch of 200 and a random phase. */
function lines(width: number) {
  const phase = random.below(40);
  const lefts = Array.from({ length: 7 }, (_, i) => 200 * i - phase);
  const rings = lefts.map((x) => [x, 0, x + width, 0, x + width, 1200, x, 1200]);
  return featureTensor(packRings(rings), { left: 0, bottom: 0, right: 1200, top: 1200 });
}
const clips = (count: number) => ({
  hotspots: Array.from({ length: count }, () => lines(170)),
  clean: Array.from({ length: count }, () => lines(90)),
});
const data = { train: clips(20), validation: clips(4) };

test('the bias follows equation 33 with β = 6', () => {
  assert.equal(
    [0, 0.1, 0.3, 0.31].map((loss) => batchBias(loss).toFixed(4)),
    ['0.5000', '0.3543', '0.1419', '0.0000'],
  );
});

// Batch bias rests where ε(−ln(1 − p)) = p, at 0.204. The last round of fine-tuning aims at 0.3.
for (const [method, rest] of [
  ['batch-biased', 0.204],
  ['biased', 0.3],
] as const) {
  test(`${method} learning finds narrow spaces, and leaves clean clips near ${rest}`, () => {
    const before = tf.memory().numTensors;
    const progress: number[][] = [];
    const weights = fitNetwork(tf, data, {
      method,
      seed: 1,
      effort: 0.2,
      onProgress: (...step) => progress.push(step),
    });
    const network = openNetwork(tf, weights);
    const unseen = clips(8);
    assert.ok(Math.min(...network(unseen.hotspots)) > 0.9);
    for (const found of network(unseen.clean)) assert.ok(Math.abs(found - rest) < 0.08, `${found}`);
    network.dispose();
    assert.is(tf.memory().numTensors, before);
    assert.equal(
      [progress[0], progress.at(-1)],
      [
        [1, 120],
        [120, 120],
      ],
    );
  });
}

test('a seed decides the weights exactly, also with nothing held out', () => {
  const all = { train: clips(1), validation: clips(0) };
  const fit = (seed: number) =>
    fitNetwork(tf, all, { method: 'batch-biased', seed, effort: 0.005 }).conv1_kernel.join();
  assert.ok(fit(1) === fit(1));
  assert.ok(fit(1) !== fit(2));
});

test('one class alone and an effort of 0 are refused', async () => {
  const options = { method: 'biased', seed: 1 } as const;
  const train = { ...data.train, clean: [] };
  assert.match(await refusal(() => fitNetwork(tf, { ...data, train }, options)), 'has 20 and 0');
  assert.match(await refusal(() => fitNetwork(tf, data, { ...options, effort: 0 })), 'above 0, not 0');
});

test.run();
