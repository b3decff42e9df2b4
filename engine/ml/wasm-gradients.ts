// The wasm back end is fast only at forward convolutions and untransposed products, so its gradients are put that way.
import type {
  backend_util,
  Conv2DBackpropFilterAttrs,
  Conv2DBackpropInputAttrs,
  KernelFunc,
  MaxPoolGradAttrs,
  Tensor,
  Tensor4D,
} from '@tensorflow/tfjs-core';

type Tf = typeof import('@tensorflow/tfjs-core');
type Convolution = backend_util.Conv2DInfo;

/** Call once, before the back end starts. */
export function registerWasmGradients(tf: Tf): void {
  const replace = (kernelName: string, kernelFunc: KernelFunc): void => {
    const known = tf.getKernel(kernelName, 'wasm');
    if (known) tf.unregisterKernel(kernelName, 'wasm');
    tf.registerKernel({ ...known, kernelName, backendName: 'wasm', kernelFunc });
  };

  const product = tf.getKernel(tf.BatchMatMul, 'wasm').kernelFunc;
  replace(tf.BatchMatMul, (call) => {
    const { a, b } = call.inputs as Record<string, Tensor>;
    const { transposeA, transposeB } = call.attrs as Record<string, boolean>;
    const single = [a, b].every(({ shape }) => shape.slice(0, -2).every((size) => size === 1));
    if (!single || !(transposeA || transposeB)) return product(call);
    return tf.tidy(() => {
      // Transposing is slow too, so the larger operand is spared it: aᵀb = (bᵀa)ᵀ.
      if (!transposeB && a.size > b.size) return transposed(tf, tf.matMul(transposed(tf, b), ownCopy(tf, a, false)));
      return tf.matMul(transposeA ? transposed(tf, a) : a, ownCopy(tf, b, transposeB));
    });
  });

  replace(tf.Conv2DBackpropFilter, ({ inputs, attrs }) => {
    const { x, dy } = inputs as Record<string, Tensor4D>;
    const settings = attrs as unknown as Conv2DBackpropFilterAttrs;
    return tf.tidy(() => filterGradient(tf, x, dy, describe(tf, x.shape, settings.filterShape, settings)));
  });

  replace(tf.Conv2DBackpropInput, ({ inputs, attrs }) => {
    const { filter, dy } = inputs as Record<string, Tensor4D>;
    const settings = attrs as unknown as Conv2DBackpropInputAttrs;
    return tf.tidy(() => inputGradient(tf, filter, dy, describe(tf, settings.inputShape, filter.shape, settings)));
  });

  replace(tf.MaxPoolGrad, ({ inputs, attrs }) => {
    const { input, dy } = inputs as Record<string, Tensor4D>;
    const { filterSize, strides, pad, dimRoundingMode } = attrs as unknown as MaxPoolGradAttrs;
    const pooling = tf.backend_util.computePool2DInfo(input.shape, filterSize, strides, 1, pad, dimRoundingMode);
    return tf.tensor(maxPoolGradient(input.dataSync<'float32'>(), dy.dataSync<'float32'>(), pooling), input.shape);
  });
}

function transposed(tf: Tf, matrix: Tensor): Tensor {
  const axes = matrix.shape.map((_, axis) => axis);
  return tf.transpose(matrix, [...axes.slice(0, -2), matrix.rank - 1, matrix.rank - 2]);
}

/**
 * The back end caches the right operand, packed, by its storage and not its shape. A reshaped matrix and a transposed
 * vector share their storage with the original, and would be multiplied in the original's shape.
 */
function ownCopy(tf: Tf, matrix: Tensor, transpose: boolean): Tensor {
  const operand = transpose ? transposed(tf, matrix) : matrix;
  return operand.dataId === matrix.dataId ? tf.mul(operand, 1) : operand;
}

function describe(
  tf: Tf,
  input: Tensor4D['shape'],
  filter: Tensor4D['shape'],
  { strides, pad, dimRoundingMode }: Conv2DBackpropFilterAttrs | Conv2DBackpropInputAttrs,
): Convolution {
  return tf.backend_util.computeConv2DInfo(input, filter, strides, 1, pad, dimRoundingMode);
}

/** A convolution of stride 1, padded or cropped at the far sides to give `size` outputs. */
function convolveTo(
  tf: Tf,
  x: Tensor4D,
  filter: Tensor4D,
  size: readonly number[],
  before: readonly number[],
  dilations: [number, number],
): Tensor4D {
  const after = [0, 1].map(
    (axis) => size[axis] + (filter.shape[axis] - 1) * dilations[axis] - before[axis] - x.shape[axis + 1],
  );
  const [height, width] = [0, 1].map((axis) => x.shape[axis + 1] + Math.min(after[axis], 0));
  const used = Math.min(...after) < 0 ? tf.slice(x, 0, [-1, height, width, -1]) : x;
  const [rows, columns] = [0, 1].map((axis): [number, number] => [before[axis], Math.max(after[axis], 0)]);
  return tf.conv2d(used, filter, 1, [[0, 0], rows, columns, [0, 0]], 'NHWC', dilations);
}

/** With batch and channels swapped, `dy` is a filter that slides over `x`, dilated by the stride. */
function filterGradient(tf: Tf, x: Tensor4D, dy: Tensor4D, of: Convolution): Tensor4D {
  const gradient = convolveTo(
    tf,
    tf.transpose(x, [3, 1, 2, 0]),
    tf.transpose(dy, [1, 2, 0, 3]),
    [of.filterHeight, of.filterWidth],
    [of.padInfo.top, of.padInfo.left],
    [of.strideHeight, of.strideWidth],
  );
  return tf.transpose(gradient, [1, 2, 0, 3]);
}

/** The filter, turned by 180°, slides over `dy` spread out by the stride. */
function inputGradient(tf: Tf, filter: Tensor4D, dy: Tensor4D, of: Convolution): Tensor4D {
  return convolveTo(
    tf,
    spread(tf, spread(tf, dy, 1, of.strideHeight), 2, of.strideWidth),
    tf.transpose(tf.reverse(filter, [0, 1]), [0, 1, 3, 2]),
    [of.inHeight, of.inWidth],
    [of.filterHeight - 1 - of.padInfo.top, of.filterWidth - 1 - of.padInfo.left],
    [1, 1],
  );
}

/** Puts `stride - 1` zeros after each entry along an axis. */
function spread(tf: Tf, x: Tensor4D, axis: number, stride: number): Tensor4D {
  if (stride === 1) return x;
  const inner = tf.util.sizeFromShape(x.shape.slice(axis + 1));
  const padded = tf.pad(tf.reshape(x, [-1, inner]), [
    [0, 0],
    [0, inner * (stride - 1)],
  ]);
  return tf.reshape(padded, x.shape.with(axis, x.shape[axis] * stride) as Tensor4D['shape']);
}

/**
 * Sends each output's gradient to the first largest input of its window.
 * The wasm back end's own kernel (4.22) picks the wrong input in a window of negative numbers.
 */
function maxPoolGradient(x: Float32Array, dy: Float32Array, pooling: Convolution): Float32Array {
  const { batchSize, inHeight, inWidth, inChannels, outHeight, outWidth, padInfo } = pooling;
  const dx = new Float32Array(x.length);
  let output = 0;
  for (let line = 0; line < batchSize * outHeight; line++) {
    const imageRow = Math.floor(line / outHeight) * inHeight;
    const top = (line % outHeight) * pooling.strideHeight - padInfo.top;
    const firstRow = imageRow + Math.max(top, 0);
    const endRow = imageRow + Math.min(top + pooling.filterHeight, inHeight);
    for (let window = 0; window < outWidth; window++) {
      const left = window * pooling.strideWidth - padInfo.left;
      const firstColumn = Math.max(left, 0);
      const endColumn = Math.min(left + pooling.filterWidth, inWidth);
      for (let channel = 0; channel < inChannels; channel++) {
        let largest = (firstRow * inWidth + firstColumn) * inChannels + channel;
        for (let row = firstRow; row < endRow; row++) {
          for (let column = firstColumn; column < endColumn; column++) {
            const at = (row * inWidth + column) * inChannels + channel;
            if (x[at] > x[largest]) largest = at;
          }
        }
        dx[largest] += dy[output++];
      }
    }
  }
  return dx;
}
