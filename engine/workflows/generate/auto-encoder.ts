// The transforming convolutional auto-encoder of DeePattern, as Yang, Lin and Yu describe it: a recognition unit from
// a topology to a latent vector, and a generation unit back.
import type { Tensor, Tensor2D, Tensor4D } from '@tensorflow/tfjs-core';
import { listOfRows, rowsOf } from '../../base/kernels/rows.js';
import type { Random } from '../../base/random.js';
import {
  descend,
  mapValues,
  randomWeights,
  tensorsOf,
  withBiases,
  type Tf,
  type WeightTensors,
} from '../../ml/index.js';
import type { Topology } from './squish.js';
import { batchesOf } from '../../base/collections.js';

/** The rows and columns of every topology that goes in or comes out. */
export const CELLS = 16;

interface AutoEncoder {
  encode(topologies: readonly Topology[]): Float32Array[];
  decode(latents: readonly Float32Array[]): Topology[];
  dispose(): void;
}

const [FINE, COARSE, LATENT] = [16, 32, 64];
const [BATCH, AT_ONCE, RATE] = [32, 256, 0.008];
const MAP = CELLS / 4;

const SHAPES = withBiases({
  conv1: [4, 4, 1, FINE],
  conv2: [2, 2, FINE, COARSE],
  latent: [MAP ** 2 * COARSE, LATENT],
  expand: [LATENT, MAP ** 2 * COARSE],
  deconv1: [COARSE, 4 * FINE],
  deconv2: [3, 3, FINE, 4],
});

/** The input tensor: 1 for shape and −1 for space. */
function batchOf(tf: Tf, topologies: readonly Topology[]): Tensor4D {
  const cells = topologies.flat().join('');
  const values = new Float32Array(cells.length).map((_, at) => (cells[at] === '1' ? 1 : -1));
  return tf.tensor4d(values, [topologies.length, CELLS, CELLS, 1]);
}

function dense(tf: Tf, weights: WeightTensors, layer: string, x: Tensor): Tensor2D {
  const kernel = weights[`${layer}_kernel`];
  return tf.add(tf.matMul(tf.reshape(x, [-1, kernel.shape[0]]), kernel), weights[`${layer}_bias`]);
}

function convolve(tf: Tf, weights: WeightTensors, layer: string, x: Tensor4D, stride: number): Tensor4D {
  return tf.add(tf.conv2d(x, weights[`${layer}_kernel`] as Tensor4D, stride, 'same'), weights[`${layer}_bias`]);
}

/** Spreads each pixel's channels over 2 × 2 pixels. After a convolution, that makes a deconvolution of stride 2. */
function doubled(tf: Tf, x: Tensor, side: number, channels: number): Tensor4D {
  const blocks = tf.reshape(x, [-1, side, 2, 2 * channels]);
  return tf.reshape(tf.transpose(blocks, [0, 2, 1, 3]), [-1, 2 * side, 2 * side, channels]);
}

function recognise(tf: Tf, weights: WeightTensors, batch: Tensor4D): Tensor2D {
  const fine = tf.relu(convolve(tf, weights, 'conv1', batch, 2));
  return dense(tf, weights, 'latent', tf.relu(convolve(tf, weights, 'conv2', fine, 2)));
}

function generate(tf: Tf, weights: WeightTensors, latents: Tensor2D): Tensor4D {
  const coarse = tf.relu(dense(tf, weights, 'expand', latents));
  const fine = doubled(tf, tf.relu(dense(tf, weights, 'deconv1', coarse)), MAP, FINE);
  return doubled(tf, convolve(tf, weights, 'deconv2', fine, 1), 2 * MAP, 1);
}

/** Trains the auto-encoder to reconstruct the topologies, by least squares. */
export function trainAutoEncoder(
  tf: Tf,
  topologies: readonly Topology[],
  { steps, random, stepDone }: { readonly steps: number; readonly random: Random; readonly stepDone?: () => void },
): AutoEncoder {
  // At He's scale the first outputs are large noise, and the steps that damp it leave many ReLU units dead.
  const start = mapValues(randomWeights(SHAPES, random), (values) => values.map((value) => value / 2));
  const { weights } = descend(tf, start, {
    ...{ shapes: SHAPES, steps, stepDone },
    rateAt: (share) => RATE * Math.min(1, 0.1 + 20 * share, 2 * (1 - share)),
    loss(variables) {
      const batch = batchOf(
        tf,
        Array.from({ length: BATCH }, () => topologies[random.below(topologies.length)]),
      );
      const errors = tf.sub(generate(tf, variables, recognise(tf, variables, batch)), batch);
      return tf.mean(tf.square(errors));
    },
  });
  const held = tensorsOf(tf, SHAPES, weights);

  function inBatches<Item>(items: readonly Item[], run: (some: readonly Item[]) => Tensor): Float32Array[] {
    return batchesOf(items, AT_ONCE).flatMap((some) => {
      // Read outside `tidy`, which would search every value of an array for tensors.
      const result = tf.tidy(() => run(some));
      const values = result.dataSync<'float32'>();
      result.dispose();
      return listOfRows({ width: values.length / some.length, values });
    });
  }
  const topologyOf = (cells: Float32Array): Topology =>
    listOfRows({ width: CELLS, values: cells }).map((row) =>
      row.reduce((line, cell) => line + (cell > 0 ? '1' : '0'), ''),
    );
  return {
    encode: (all) => inBatches(all, (some) => recognise(tf, held, batchOf(tf, some))),
    decode: (all) =>
      inBatches(all, (some) => generate(tf, held, tf.tensor2d(rowsOf(some).values, [some.length, LATENT]))).map(
        topologyOf,
      ),
    dispose: () => tf.dispose(held),
  };
}
