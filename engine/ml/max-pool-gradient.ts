import type { backend_util } from '@tensorflow/tfjs-core';

/**
 * Sends each output's gradient to the first largest input of its window.
 * The wasm back end's own kernel (4.22) picks the wrong input in a window of negative numbers.
 */
export function maxPoolGradient(x: Float32Array, dy: Float32Array, pooling: backend_util.Conv2DInfo): Float32Array {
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
