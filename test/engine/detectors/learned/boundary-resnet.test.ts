import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../../engine/base/geometry/polygons.js';
import { Random } from '../../../../engine/base/random.js';
import { FLIPS, inputsOf, openNetwork } from '../../../../engine/detectors/learned/frameworks/clips/classifier.js';
import { fitNetwork } from '../../../../engine/detectors/learned/frameworks/clips/learning.js';
import {
  boundaryImage,
  drawLine,
  PIXELS,
} from '../../../../engine/detectors/learned/methods/boundary-resnet/boundary-image.js';
import {
  boundaryClassifier,
  focalLoss,
} from '../../../../engine/detectors/learned/methods/boundary-resnet/boundary-resnet.js';
import { dilated } from '../../../../engine/detectors/learned/methods/boundary-resnet/network.js';
import { loadTensorFlow } from '../../../../engine/ml/tensorflow.js';
import { CLIP, lineClips } from '../../../support/line-clips.js';
import { assertNear } from '../../../support/samples.js';

const tf = await loadTensorFlow('wasm');
const marked = (image: Uint8Array) =>
  [...image.keys()].filter((at) => image[at]).map((at) => [at % PIXELS, Math.floor(at / PIXELS)]);
const rectangle = (left, bottom, right, top) => packRings([[left, bottom, right, bottom, right, top, left, top]]);

test("Bresenham's line from (0, 0) to (5, 2)", () => {
  const image = new Uint8Array(PIXELS ** 2);
  drawLine(image, { x0: 0, y0: 0, x1: 5, y1: 2 });
  assert.equal(marked(image).join(' '), '0,0 1,0 2,1 3,1 4,2 5,2');
});

test('a shape that covers the clip marks its border, from 0 to the last pixel, and nothing inside', () => {
  const pixels = marked(boundaryImage(rectangle(-50, -50, 2000, 2000), CLIP));
  assert.is(pixels.length, 4 * (PIXELS - 1));
  assert.ok(pixels.every((pixel) => pixel.includes(0) || pixel.includes(PIXELS - 1)));
});

test('a flipped image is the image of the mirrored clip', () => {
  const image = boundaryImage(rectangle(110, 320, 430, 370), CLIP);
  assert.ok(image.includes(1));
  for (const flip of FLIPS) {
    const [[left, right], [bottom, top]] = [flip & 1 ? [770, 1090] : [110, 430], flip & 2 ? [830, 880] : [320, 370]];
    const mirrored = boundaryImage(rectangle(left, bottom, right, top), CLIP);
    assert.equal(
      inputsOf(boundaryClassifier, [{ image, flip }]),
      inputsOf(boundaryClassifier, [{ image: mirrored, flip: 0 }]),
    );
  }
});

test("the dilated convolution is the back end's own", () => {
  const random = new Random(1);
  const [x, kernel] = [
    [2, 4, 4, 3],
    [3, 3, 3, 2],
  ].map((shape) => tf.rand(shape, () => random.normal()));
  assertNear(
    dilated(tf, x, 2, (grids) => tf.conv2d(grids, kernel, 1, 'same')).dataSync(),
    [...tf.conv2d(x, kernel, 1, 'same', 'NHWC', 2).dataSync()],
    1e-4,
  );
});

test('the focal loss is the mean of −(1 − p)² ln p', () => {
  const loss = focalLoss(
    tf,
    tf.log(
      tf.tensor2d([
        [0.9, 0.1],
        [0.7, 0.3],
      ]),
    ),
  );
  assertNear(loss.dataSync(), [-(0.01 * Math.log(0.9) + 0.49 * Math.log(0.3)) / 2], 1e-5);
});

test('it learns narrow spaces from outlines alone', () => {
  const clips = lineClips(boundaryClassifier, 2);
  const [data, unseen] = [{ train: clips(30), validation: clips(4) }, clips(6)];
  const weights = fitNetwork(tf, boundaryClassifier, data, { seed: 1, effort: 0.03 });
  const network = openNetwork(tf, boundaryClassifier, weights);
  const [hotspots, clean] = [unseen.hotspots, unseen.clean].map((some) => network(some.map(({ image }) => image)));
  assert.equal([hotspots.length, clean.length], [6, 6]);
  assert.ok(Math.min(...hotspots) > Math.max(...clean));
});

test.run();
