import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../engine/base/random.js';
import { initialWeights, layersOf, logitsOf, weightCount, weightsOf } from '../../../engine/ml/perceptron.js';
import { loadTensorFlow } from '../../../engine/ml/tensorflow.js';

const tf = await loadTensorFlow('wasm');

/** By plain loops. Also gives how many weights it read. */
function byHand(widths: number[], weights: Float32Array, input: number[]) {
  let [values, read] = [input, 0];
  for (const [layer, units] of [...widths.slice(1), 1].entries()) {
    const fed = layer === 0 ? values : values.map((value) => Math.max(0, value));
    const bias = read + fed.length * units;
    values = Array.from({ length: units }, (_, unit) =>
      fed.reduce((sum, value, i) => sum + value * weights[read + i * units + unit], weights[bias + unit]),
    );
    read = bias + units;
  }
  return { logit: values[0], read };
}

test('the logits are those of plain loops, and the weights come back unchanged', () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(shapes, fc.nat(), (widths, seed) => {
      const random = new Random(seed);
      const weights = initialWeights(widths, random);
      const inputs = Array.from({ length: 3 }, () => Array.from({ length: widths[0] }, () => random.normal()));
      tf.tidy(() => {
        const layers = layersOf(tf, widths, weights);
        assert.equal(weightsOf(layers), weights);
        const logits = logitsOf(tf, layers, tf.tensor2d(inputs)).dataSync();
        inputs.forEach((input, i) => {
          const { logit, read } = byHand(widths, weights, input);
          assert.ok(Math.abs(logits[i] - logit) < 1e-5);
          assert.equal([weights.length, weightCount(widths)], [read, read]);
        });
      });
    }),
    { seed: 1, numRuns: 50 },
  );
});

test.run();
