import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openNetwork } from '../../../../../engine/detectors/learned/frameworks/clips/classifier.js';
import { fitNetwork } from '../../../../../engine/detectors/learned/frameworks/clips/learning.js';
import { batchBias } from '../../../../../engine/detectors/learned/methods/dct-cnn/biased-learning.js';
import { dctClassifier } from '../../../../../engine/detectors/learned/methods/dct-cnn/dct-cnn.js';
import { loadTensorFlow } from '../../../../../engine/ml/tensorflow.js';
import { lineClips } from '../../../../support/line-clips.js';

const tf = await loadTensorFlow('wasm');
const clips = lineClips(dctClassifier, 5);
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
    const weights = fitNetwork(tf, dctClassifier, data, {
      method,
      seed: 1,
      effort: 0.2,
      onProgress: (...step) => progress.push(step),
    });
    const network = openNetwork(tf, dctClassifier, weights);
    const [hotspots, clean] = Object.values(clips(8)).map((samples) => network(samples.map(({ image }) => image)));
    assert.equal([hotspots.length, clean.length], [8, 8]);
    assert.ok(Math.min(...hotspots) > 0.9);
    for (const found of clean) assert.ok(Math.abs(found - rest) < 0.08, `${found}`);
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
    fitNetwork(tf, dctClassifier, all, { method: 'batch-biased', seed, effort: 0.005 }).conv1_kernel.join();
  assert.ok(fit(1) === fit(1));
  assert.ok(fit(1) !== fit(2));
});

test.run();
