import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../engine/base/random.js';
import { loadTensorFlow } from '../../../engine/ml/tensorflow.js';

const tf = await loadTensorFlow('wasm');
const random = new Random(1);

/** Distinct values 1/32 apart, so that a step of 1/128 never changes which one is largest. */
function distinct(shape: number[]) {
  const size = tf.util.sizeFromShape(shape);
  return tf.tensor(random.shuffled(Array.from({ length: size }, (_, i) => (i - size / 2) / 32)), shape);
}

function assertGradients(operation, shapes: number[][]) {
  const before = tf.memory().numTensors;
  tf.tidy(() => {
    const inputs = shapes.map(distinct);
    const dy = distinct(operation(...inputs).shape);
    const weights = dy.dataSync();
    const step = 1 / 128;
    tf.grads(operation)(inputs, dy).forEach((gradient, which) => {
      const moved = (at: number, by: number) => {
        const values = inputs[which].dataSync().map((value, i) => (i === at ? value + by : value));
        const output = tf.tidy(() => operation(...inputs.with(which, tf.tensor(values, shapes[which]))).dataSync());
        return output.reduce((sum, value, i) => sum + value * weights[i], 0);
      };
      gradient.dataSync().forEach((found, at) => {
        const expected = (moved(at, step) - moved(at, -step)) / (2 * step);
        assert.ok(
          Math.abs(found - expected) < 1e-3,
          `input ${which}[${at}] of ${shapes.join(' ')}: ${found}, not ${expected}`,
        );
      });
    });
  });
  assert.is(tf.memory().numTensors, before);
}

for (const pad of ['same', 'valid'] as const) {
  for (const strides of [1, 2, 3, [2, 1]] as (number | [number, number])[]) {
    test(`a ${pad} convolution of stride ${strides} has the gradients of finite differences`, () => {
      const convolve = (x, filter) => tf.conv2d(x, filter, strides, pad);
      for (const [height, width] of [
        [3, 3],
        [2, 4],
        [1, 1],
      ]) {
        assertGradients(convolve, [
          [2, 5, 6, 2],
          [height, width, 2, 3],
        ]);
      }
      assertGradients(convolve, [
        [1, 3, 3, 1],
        [3, 3, 1, 1],
      ]);
    });
  }

  test(`${pad} max-pooling has the gradient of finite differences`, () => {
    assertGradients((x) => tf.maxPool(x, 2, 2, pad), [[2, 5, 6, 3]]);
    assertGradients((x) => tf.maxPool(x, 3, [2, 1], pad), [[2, 5, 6, 3]]);
  });
}

test('products have the gradients of finite differences, also with vectors and transposed operands', () => {
  for (const [rows, inner, columns] of [
    [5, 7, 3],
    [3, 2, 6],
    [4, 6, 1],
    [1, 5, 4],
    [4, 1, 3],
  ]) {
    for (const turnA of [false, true]) {
      for (const turnB of [false, true]) {
        assertGradients(
          (a, b) => tf.matMul(a, b, turnA, turnB),
          [turnA ? [inner, rows] : [rows, inner], turnB ? [columns, inner] : [inner, columns]],
        );
      }
    }
  }
  assertGradients(
    (a, b) => tf.matMul(a, b),
    [
      [2, 3, 4],
      [2, 4, 5],
    ],
  );
});

test('a vector used in one shape is still right when transposed', () => {
  const column = tf.tensor2d([[1], [2]]);
  assert.equal(tf.matMul([[3, 4]], column).arraySync(), [[11]]);
  assert.equal(tf.matMul([[5]], column, false, true).arraySync(), [[5, 10]]);
});

test.run();
