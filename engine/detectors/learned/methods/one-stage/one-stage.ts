import type { Tensor2D } from '@tensorflow/tfjs-core';
import { boxMiddle, holdsPoint } from '../../../../base/geometry/box.js';
import { withBiases } from '../../../../ml/index.js';
import {
  AnchorBoxes,
  anchorBoxGrid,
  ANCHORS_PER_PLACE,
  type BoxOutputs,
} from '../../frameworks/regions/anchor-boxes.js';
import { boxLoss } from '../../frameworks/regions/box-loss.js';
import { suppress } from '../../frameworks/regions/boxes.js';
import { SIDE } from '../../frameworks/regions/input-image.js';
import type { Layers } from '../../frameworks/regions/layers.js';
import { PRIOR_LOGIT, type RegionNetwork } from '../../frameworks/regions/network.js';
import { regionDetector } from '../../frameworks/regions/region-detector.js';
import { attend, attentionShapes } from './attention.js';
import { BOTTOM_RIGHT, CENTRE, keyCells, POINT_KINDS, pointLoss, TOP_LEFT, type PointOutputs } from './key-points.js';
import { CHANNELS, pyramid, PYRAMID_KERNELS, STRIDES } from './pyramid.js';

const NARROW = CHANNELS / 2;
const KEYS = 8;
const LAMBDA = 0.25;
const FOCAL = { alpha: 0.5, gamma: 2 };
const POINT_WEIGHT = 0.25;
const SUPPRESSED_ABOVE = 0.5;
/** The anchors' sizes, in strides of their level. */
const ANCHOR_SIZES = [0, 1, 2, 3].map((step) => 3 * 2 ** (step / 4));

// The anchors are made on first use, so that other detectors do not pay for them.
let made: AnchorBoxes | undefined;
const anchors = (): AnchorBoxes =>
  (made ??= new AnchorBoxes(
    STRIDES.flatMap((stride) =>
      anchorBoxGrid(
        SIDE,
        stride,
        ANCHOR_SIZES.map((size) => size * stride),
      ),
    ),
  ));

function forward(layers: Layers, image: Float32Array): { boxes: BoxOutputs; points: PointOutputs } {
  const levels = pyramid(layers, image);
  const pointFeatures = layers.rows(layers.convolve(levels[0], 'point_tower'));
  const points = { logits: layers.dense(pointFeatures, 'points'), offsets: layers.dense(pointFeatures, 'offsets') };
  const pointLogits = points.logits.dataSync<'float32'>();
  // The finest level's rows come first, so a key's cell is its row.
  const head = (name: string, kinds: readonly number[]): Tensor2D => {
    const features = layers.tf.concat(levels.map((level) => layers.rows(layers.convolve(level, `${name}_tower`))));
    const keys = kinds.flatMap((kind) => keyCells(pointLogits, kind, KEYS / kinds.length));
    return layers.dense(attend(layers, name, features, keys, LAMBDA), name);
  };
  return { points, boxes: { logits: head('class', [CENTRE]), codes: head('box', [TOP_LEFT, BOTTOM_RIGHT]) } };
}

const network: RegionNetwork = {
  shapes: {
    ...withBiases({
      ...PYRAMID_KERNELS,
      point_tower: [1, 1, CHANNELS, NARROW],
      points: [NARROW, POINT_KINDS],
      offsets: [NARROW, 2 * POINT_KINDS],
      class_tower: [3, 3, CHANNELS, CHANNELS],
      class: [CHANNELS, ANCHORS_PER_PLACE],
      box_tower: [1, 1, CHANNELS, NARROW],
      box: [NARROW, 4 * ANCHORS_PER_PLACE],
    }),
    ...attentionShapes('class', CHANNELS),
    ...attentionShapes('box', NARROW),
  },
  outputs: { points: PRIOR_LOGIT, offsets: 0, class: PRIOR_LOGIT, box: 0 },
  maxSteps: 5000,

  trainingLoss(layers, mosaic) {
    const { tf } = layers;
    const { boxes, points } = forward(layers, mosaic.image);
    return {
      loss: tf.add(boxLoss(tf, boxes, anchors(), mosaic, FOCAL), tf.mul(pointLoss(tf, points, mosaic), POINT_WEIGHT)),
      detections: anchors().detections(boxes),
    };
  },

  detect(layers, image, within) {
    const found = anchors().detections(forward(layers, image).boxes);
    return suppress(
      found.filter(({ box }) => holdsPoint(within, boxMiddle(box))),
      SUPPRESSED_ABOVE,
    );
  },
};

/** Anchors on a feature pyramid, with attention to the centres and corners of hotspots (Zhu's thesis, chapter 5). */
export const oneStage = regionDetector(
  'one-stage',
  'A network that draws boxes on a whole region at once, with attention to centres and corners (Zhu et al.).',
  network,
);
