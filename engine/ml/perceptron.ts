// A stack of dense layers with rectifiers between them, and one output.
import type { Tensor1D, Tensor2D } from '@tensorflow/tfjs-core';
import type { Random } from '../base/random.js';
import type { NetworkSpec } from './onnx-trace.js';
import type { Tf } from './tensorflow.js';

/** The inputs, then the units of each hidden layer. */
export type Widths = readonly number[];

/** The shapes of the kernel and the bias, layer after layer. */
function shapesOf(widths: Widths): [number, number][] {
  return widths.flatMap((inputs, i): [number, number][] => [
    [inputs, widths[i + 1] ?? 1],
    [1, widths[i + 1] ?? 1],
  ]);
}

export function weightCount(widths: Widths): number {
  return shapesOf(widths).reduce((sum, [rows, columns]) => sum + rows * columns, 0);
}

/** Weights drawn uniformly within ±1/√inputs. */
export function initialWeights(widths: Widths, random: Random): Float32Array {
  const parts = shapesOf(widths).map(([rows, columns], i) =>
    Array.from({ length: rows * columns }, () => (2 * random.next() - 1) / Math.sqrt(widths[i >> 1])),
  );
  return Float32Array.from(parts.flat());
}

export function layersOf(tf: Tf, widths: Widths, weights: Float32Array): Tensor2D[] {
  let end = 0;
  return shapesOf(widths).map((shape) => tf.tensor2d(weights.slice(end, (end += shape[0] * shape[1])), shape));
}

export function weightsOf(layers: readonly Tensor2D[]): Float32Array {
  return Float32Array.from(layers.flatMap((layer) => [...layer.dataSync()]));
}

/** One logit for each row of inputs. */
export function logitsOf(tf: Tf, layers: readonly Tensor2D[], inputs: Tensor2D): Tensor1D {
  let values = inputs;
  for (let i = 0; i < layers.length; i += 2) {
    values = tf.add(tf.matMul(i === 0 ? values : tf.relu(values), layers[i]), layers[i + 1]);
  }
  return tf.reshape(values, [-1]);
}

/** Several perceptrons of one shape on the same inputs, as one network with an output for each. */
export function perceptrons(widths: Widths, each: readonly Float32Array[]): NetworkSpec {
  const stacks = each.map((weights, i) => {
    let end = 0;
    return shapesOf(widths).map((shape, layer) => ({
      name: `${i}.${layer}`,
      shape,
      values: weights.slice(end, (end += shape[0] * shape[1])),
    }));
  });
  return {
    inputShape: [widths[0]],
    shapes: Object.fromEntries(stacks.flat().map(({ name, shape }) => [name, shape])),
    weights: Object.fromEntries(stacks.flat().map(({ name, values }) => [name, values])),
    forward: (tf, held, batch) =>
      stacks.map((stack) =>
        logitsOf(
          tf,
          stack.map(({ name }) => held[name] as Tensor2D),
          batch as Tensor2D,
        ),
      ),
  };
}
