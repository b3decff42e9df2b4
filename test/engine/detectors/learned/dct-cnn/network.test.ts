import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../../engine/base/random.js';
import { FLIPS, openNetwork } from '../../../../../engine/detectors/learned/frameworks/clips/classifier.js';
import { dctClassifier } from '../../../../../engine/detectors/learned/methods/dct-cnn/dct-cnn.js';
import { flipTensor } from '../../../../../engine/detectors/learned/methods/dct-cnn/feature-tensor.js';
import { SHAPES } from '../../../../../engine/detectors/learned/methods/dct-cnn/network.js';
import { shapeMismatchIn, randomWeights } from '../../../../../engine/ml/network-weights.js';
import { loadTensorFlow } from '../../../../../engine/ml/tensorflow.js';

const tf = await loadTensorFlow('wasm');
const random = new Random(3);
const weights = randomWeights(SHAPES, random);
for (const name in weights) if (name.endsWith('bias')) weights[name] = weights[name].map(() => random.normal() / 10);
const clips = Array.from({ length: 11 }, () => new Float32Array(12 * 12 * 32).map(() => random.normal() / 4));

/** Table I in plain loops. */
function byHand(tensor: Float32Array) {
  const range = (length: number) => Array.from({ length }, (_, i) => i);
  const dense = (x: number[], layer: string) =>
    Array.from(weights[`${layer}_bias`]).map((bias, out, { length }) =>
      x.reduce((sum, value, i) => sum + value * weights[`${layer}_kernel`][i * length + out], bias),
    );
  const relu = (x: number[]) => x.map((value) => Math.max(value, 0));
  const convolve = (image: number[][][], layer: string) =>
    image.map((row, y) =>
      row.map((pixel, x) => {
        const patch = range(9).flatMap(
          (i) => image[y + Math.floor(i / 3) - 1]?.[x + (i % 3) - 1] ?? pixel.map(() => 0),
        );
        return relu(dense(patch, layer));
      }),
    );
  const pool = (image: number[][][]) =>
    range(image.length / 2).map((y) =>
      range(image.length / 2).map((x) =>
        image[0][0].map((_, c) => Math.max(...range(4).map((i) => image[2 * y + (i >> 1)][2 * x + (i & 1)][c]))),
      ),
    );
  const input = range(12).map((y) => range(12).map((x) => range(32).map((c) => tensor[(12 * y + x) * 32 + c])));
  const maps = pool(convolve(convolve(pool(convolve(convolve(input, 'conv1'), 'conv2')), 'conv3'), 'conv4'));
  const [clean, hotspot] = dense(relu(dense(maps.flat(2), 'dense1')), 'dense2').map(Math.exp);
  return hotspot / (clean + hotspot);
}

test("the network has the 93,584 parameters of the paper's table", () => {
  assert.is(
    Object.values(weights).reduce((sum, { length }) => sum + length, 0),
    93_584,
  );
});

test('a probability is the mean over four flips of the network in plain loops', () => {
  const network = openNetwork(tf, dctClassifier, weights);
  const expected = FLIPS.reduce((sum: number, flip) => sum + byHand(flipTensor(clips[9], flip)) / 4, 0);
  const found = network(clips)[9];
  assert.ok(Math.abs(found - expected) < 1e-5, `${found}, not ${expected}`);
  network.dispose();
});

test('a clip scores the same alone as in a batch, and no tensor outlives the network', () => {
  const before = tf.memory().numTensors;
  const network = openNetwork(tf, dctClassifier, weights);
  assert.equal(
    [...network(clips)],
    clips.map((clip) => network([clip])[0]),
  );
  assert.is(network([]).length, 0);
  network.dispose();
  assert.is(tf.memory().numTensors, before);
});

test('weights of the wrong size are named', () => {
  assert.is(shapeMismatchIn(SHAPES, weights), undefined);
  assert.match(shapeMismatchIn(SHAPES, { ...weights, conv2_bias: new Float32Array(3) }), 'conv2_bias does not fit');
});

test.run();
