// The parts of the region networks, against the papers' formulas and worked examples.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../../engine/base/random.js';
import {
  AnchorBoxes,
  anchorBoxGrid,
  IGNORED,
  NEGATIVE,
} from '../../../../../engine/detectors/learned/frameworks/regions/anchor-boxes.js';
import { boxLoss } from '../../../../../engine/detectors/learned/frameworks/regions/box-loss.js';
import {
  decodeBox,
  encodeBox,
  iou,
  suppress,
} from '../../../../../engine/detectors/learned/frameworks/regions/boxes.js';
import { SIDE } from '../../../../../engine/detectors/learned/frameworks/regions/input-image.js';
import { Layers } from '../../../../../engine/detectors/learned/frameworks/regions/layers.js';
import { focal, smoothL1 } from '../../../../../engine/detectors/learned/frameworks/regions/losses.js';
import { joinChannels, upsample } from '../../../../../engine/detectors/learned/frameworks/regions/rearrange.js';
import { attend, HEADS } from '../../../../../engine/detectors/learned/methods/one-stage/attention.js';
import { keyCells, pointLoss, TOP_LEFT } from '../../../../../engine/detectors/learned/methods/one-stage/key-points.js';
import { suppressByCores } from '../../../../../engine/detectors/learned/methods/region-proposal/refinement.js';
import { poolRegions } from '../../../../../engine/detectors/learned/methods/region-proposal/roi-pooling.js';
import { loadTensorFlow } from '../../../../../engine/ml/tensorflow.js';
import { assertNear } from '../../../../support/samples.js';

const tf = await loadTensorFlow('wasm');
const random = new Random(1);
const box = (left: number, bottom: number, width: number, height = width) => ({
  left,
  bottom,
  right: left + width,
  top: bottom + height,
});
const upTo = (count: number) => [...Array(count).keys()];
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const everyCell = (isClean: number) => new Uint8Array(SIDE ** 2).fill(isClean);

/** Distinct values from −1 to 1, so that a small step never changes which one is largest. */
function distinct(...shape: number[]) {
  const size = tf.util.sizeFromShape(shape);
  return tf.tensor(random.shuffled(upTo(size).map((i) => (2 * i) / size - 1)), shape);
}

/** Of every entry, or of the given ones. */
function assertGradients(operation, inputs, entries = (input) => upTo(input.size)) {
  const dy = distinct(...operation(...inputs).shape);
  const step = 1 / 256;
  tf.grads(operation)(inputs, dy).forEach((gradient, which) => {
    const moved = (at: number, by: number) => {
      const values = inputs[which].dataSync().map((value, i) => (i === at ? value + by : value));
      const changed = () => operation(...inputs.with(which, tf.tensor(values, inputs[which].shape)));
      return tf.tidy(() => tf.sum(tf.mul(changed(), dy)).dataSync()[0]);
    };
    const [places, slopes] = [entries(inputs[which]), gradient.dataSync()];
    assert.ok(places.some((at) => Math.abs(slopes[at]) > 0.01));
    assertNear(
      places.map((at) => slopes[at]),
      places.map((at) => (moved(at, step) - moved(at, -step)) / (2 * step)),
      2e-3,
    );
  });
}

test("the paper's clip of 256 pixels has 16,128 anchors, in ratios of 1:2, 1:1 and 2:1", () => {
  const levels = [8, 16, 32].map((stride) => anchorBoxGrid(256, stride, [32, 38, 45, 54]));
  assert.is(levels.flat().length, 16_128);
  const sides = levels[0].slice(0, 3).flatMap(({ left, bottom, right, top }) => [right - left, top - bottom]);
  assertNear(sides, [22.627, 45.255, 32, 32, 45.255, 22.627], 1e-3);
  assert.equal(levels[0][13], box(12 - 16, 4 - 16, 32));
});

test('a box equal to its anchor encodes as zeros, and y is measured in heights', () => {
  const anchor = box(0, 0, 4, 8);
  assert.equal(encodeBox(anchor, anchor), [0, 0, 0, 0]);
  const codes = [0.25, 0.25, Math.LN2, -Math.LN2];
  assertNear(encodeBox(box(-1, 4, 8, 4), anchor), codes);
  assertNear(Object.values(decodeBox([9, 9, 9, 9, ...codes], 1, anchor)), [-1, 4, 7, 8]);
});

test('an anchor is positive above an IoU of 0.5, and negative below 0.4 if its place is clean', () => {
  // Shifted by d, squares of side 10 have an IoU of (10 − d) / (10 + d).
  const anchors = new AnchorBoxes([0, 3, 4, 5, 20].map((shift) => box(shift, 0, 10)));
  assert.is(iou(anchors.boxes[0], anchors.boxes[3]), 1 / 3);
  assert.equal([...anchors.match([box(0, 0, 10)], everyCell(1))], [0, 0, IGNORED, NEGATIVE, NEGATIVE]);
  assert.equal([...anchors.match([box(0, 0, 10)], everyCell(0))], [0, 0, IGNORED, IGNORED, IGNORED]);
});

test('an anchor takes its best hotspot, and an unmatched hotspot its best anchor', () => {
  const anchors = new AnchorBoxes([box(0, 0, 10), box(20, 0, 10), box(19, 0, 12)]);
  assert.equal([...anchors.match([box(2, 0, 10), box(1, 0, 10), box(23, 3, 4)], everyCell(1))], [1, 2, NEGATIVE]);
});

test('smooth L1 is 0.125, 0.5 and 1.5 at 0.5, 1 and 2, and the focal loss damps the cross-entropy', () => {
  assert.equal(
    [0.5, 1, 2, -2].map((error) => smoothL1(error).value),
    [0.125, 0.5, 1.5, 1.5],
  );
  const logit = Math.log(9);
  assertNear(
    [focal(logit, true, 0), focal(logit, true, 2), focal(logit, false, 2)].map(({ value }) => value),
    [-Math.log(0.9), -0.01 * Math.log(0.9), -0.81 * Math.log(0.1)],
  );
});

test('the box loss has the value of its formula, and the gradient of finite differences', () => {
  const anchors = new AnchorBoxes([0, 2, 4, 20].map((shift) => box(shift, 0, 10)));
  const truth = { hotspots: [box(0, 0, 10)], isClean: everyCell(1) };
  const loss = (logits, codes) => boxLoss(tf, { logits, codes }, anchors, truth, { alpha: 0.25, gamma: 2 });
  // Two positives, of which one is off by a fifth of its width, and one negative. Each has p = ½.
  const expected = ((2 * 0.25 + 0.75) * 0.25 * Math.LN2 + 0.2 ** 2 / 2) / 2;
  assertNear(loss(tf.zeros([4]), tf.zeros([4, 4])).dataSync(), [expected]);
  assertGradients(loss, [tf.mul(distinct(4), 3), tf.mul(distinct(4, 4), 2)]);
});

test('the point loss has the value of its formula, and the gradient of finite differences', () => {
  // It touches 2 × 2 cells. Each of its three points lies in one of them, and one other cell is clean.
  const truth = { hotspots: [box(0.25, 0.25, 1.25)], isClean: everyCell(0).fill(1, 3, 4) };
  const loss = (logits, offsets) => pointLoss(tf, { logits, offsets }, truth);
  const terms = [
    [0.875, 0.875],
    [0.25, 1.5],
    [1.5, 0.25],
  ].flatMap(([x, y]) =>
    upTo(4).map((cell) => {
      const [column, row] = [cell % 2, cell >> 1];
      const q = Math.exp(-((column - Math.floor(x)) ** 2 + (row - Math.floor(y)) ** 2) / 2);
      const offsets = [x - column - 0.5, y - row - 0.5].map(Math.abs).map((d) => (d < 1 ? d ** 2 / 2 : d - 0.5));
      return (q === 1 ? 1 : (1 - q) ** 4) * 0.25 * Math.LN2 + q * sum(offsets);
    }),
  );
  const zeros = [3, 6].map((channels) => tf.zeros([SIDE ** 2, channels]));
  assertNear(loss(zeros[0], zeros[1]).dataSync(), [sum(terms) / 3 + 0.25 * Math.LN2]);
  assertGradients(loss, [distinct(SIDE ** 2, 3), distinct(SIDE ** 2, 6)], () => upTo(15));
});

test('the keys are the best cells after a 3 × 3 mean, so a broad rise beats a lone peak', () => {
  const logits = new Float32Array(3 * SIDE ** 2).fill(-20);
  const set = (x: number, y: number, kind: number, logit: number) => (logits[3 * (y * SIDE + x) + kind] = logit);
  set(30, 30, TOP_LEFT, 20);
  for (const i of upTo(9)) set(4 + (i % 3), 8 + Math.floor(i / 3), TOP_LEFT, 0);
  for (const i of upTo(9)) set(20 + (i % 3), 8 + Math.floor(i / 3), 0, 20);
  const [best, ...next] = keyCells(logits, TOP_LEFT, 5);
  assert.is(best, 9 * SIDE + 5);
  assert.equal(
    next.map((cell) => cell - best).sort((a, b) => a - b),
    [-SIDE, -1, 1, SIDE],
  );
});

test('attention follows equation 5.2 in each head, and with λ = 0 returns its input', () => {
  const [channels, keys] = [2 * HEADS, [4, 0, 2]];
  const inputs = [distinct(5, channels), ...upTo(3).map(() => distinct(channels, channels))];
  const attended = (lambda: number) => (features, a_query, a_key, a_value) =>
    attend(new Layers(tf, { a_query, a_key, a_value }), 'a', features, keys, lambda);
  const [rows, ...matrices] = inputs.map((input) => input.arraySync());
  const [queries, keyRows, values] = matrices.map((matrix) =>
    rows.map((row) => upTo(channels).map((out) => sum(row.map((value, i) => value * matrix[i][out])))),
  );
  const expected = rows.flatMap((row, m) =>
    row.map((value, channel) => {
      const head = [channel & ~1, channel | 1];
      const odds = keys.map((n) => Math.exp(sum(head.map((i) => queries[m][i] * keyRows[n][i])) / channels ** 0.5));
      return value + (0.7 * sum(keys.map((n, i) => odds[i] * values[n][channel]))) / sum(odds);
    }),
  );
  assertNear(attended(0.7)(...inputs).dataSync(), expected);
  assertNear(attended(0)(...inputs).dataSync(), rows.flat());
  assertGradients(attended(0.7), inputs, () => upTo(16));
});

test('hotspot suppression keeps overlapping clips whose cores differ, which plain suppression would merge', () => {
  // The second has an IoU of 0.54 with the first, but of 0.25 between their cores.
  const clips = [0, 3, 0.5].map((shift, i) => ({ box: box(shift, 0, 10), score: 0.9 - i / 10 }));
  assert.equal(suppress(clips.toReversed(), 0.5), [clips[0]]);
  assert.equal(suppressByCores(clips.toReversed()), [clips[0], clips[1]]);
});

test('region pooling gives 7 × 7 maxima for a region of any size or place', () => {
  const map = tf.tensor4d(upTo(16 * 16), [1, 16, 16, 1]);
  const pooled = poolRegions(tf, map, [box(2, 0, 14), box(3, 5, 7), box(8.1, 8.1, 0.3), box(-30, 40, 9)]);
  assert.equal(pooled.shape, [4, 7, 7, 1]);
  const bins = (value: (x: number, y: number) => number) => upTo(49).map((i) => value(i % 7, Math.floor(i / 7)));
  assert.equal(
    [...pooled.dataSync()],
    [
      ...bins((x, y) => 16 * (2 * y + 1) + 2 * x + 3),
      ...bins((x, y) => 16 * (y + 5) + x + 3),
      ...bins(() => 16 * 8 + 8),
      ...bins(() => 16 * 15),
    ],
  );
  assertGradients((x) => poolRegions(tf, x, [box(0, 0, 3), box(-5, -4, 16)]), [distinct(1, 4, 4, 2)]);
});

test("upsampling and joining channels agree with TensorFlow's own, and have the gradients of finite differences", () => {
  const maps = upTo(3).map(() => distinct(1, 3, 3, 2));
  assert.equal(upsample(tf, maps[0]).arraySync(), tf.image.resizeNearestNeighbor(maps[0], [6, 6]).arraySync());
  assert.equal(joinChannels(tf, maps).arraySync(), tf.concat(maps, 3).arraySync());
  assertGradients((map) => upsample(tf, map), [maps[0]]);
  assertGradients((...all) => joinChannels(tf, all), maps);
});

test.run();
