import type { Scalar, Tensor4D } from '@tensorflow/tfjs-core';
import { boxMiddle, holdsPoint, type Box } from '../../../../base/geometry/box.js';
import { sigmoid } from '../../../../base/sigmoid.js';
import { withBiases } from '../../../../ml/index.js';
import {
  AnchorBoxes,
  anchorBoxGrid,
  ANCHORS_PER_PLACE,
  type BoxOutputs,
} from '../../frameworks/regions/anchor-boxes.js';
import { boxLoss } from '../../frameworks/regions/box-loss.js';
import { decodeBox, iou, type Detection } from '../../frameworks/regions/boxes.js';
import { cellAt, SIDE } from '../../frameworks/regions/input-image.js';
import type { Layers } from '../../frameworks/regions/layers.js';
import { PRIOR_LOGIT, type Mosaic, type RegionNetwork } from '../../frameworks/regions/network.js';
import { regionDetector } from '../../frameworks/regions/region-detector.js';
import { extractFeatures, EXTRACTOR_KERNELS } from './extractor.js';
import { CHANNELS } from './inception.js';
import { refine, REFINEMENT_KERNELS, suppressByCores } from './refinement.js';

/** The anchors' sizes, in cells. */
const CLIP_SIZES = [4, 6, 9, 13.5];
const CROSS_ENTROPY = { alpha: 0.5, gamma: 0 };
const BETA = 0.001;
const REFINEMENT_WEIGHT = 0.5;
const OUTPUTS = { proposed_class: PRIOR_LOGIT, proposed_box: 0, refined_class: 0, refined_box: 0 };
/** In training, the best of the proposals are thinned, and this many of each class are refined. */
const TRAINING_CLIPS = { candidates: 300, hotspots: 6, clean: 10 };
/** In a scan, proposals are refined from this score, up to this number in a window. */
const REFINED = { minScore: 0.02, max: 128 };

// The anchors are made on first use, so that other detectors do not pay for them.
let made: AnchorBoxes | undefined;
const anchors = (): AnchorBoxes => (made ??= new AnchorBoxes(anchorBoxGrid(SIDE, 1, CLIP_SIZES)));

function propose(layers: Layers, features: Tensor4D): BoxOutputs {
  const rows = layers.rows(layers.convolve(features, 'proposal'));
  return { logits: layers.dense(rows, 'proposed_class'), codes: layers.dense(rows, 'proposed_box') };
}

/** The best proposals of each class. The true boxes make up for a lack of good ones, as early in training. */
function trainingClips(proposals: readonly Detection[], { hotspots, isClean }: Mosaic): Box[] {
  const best = proposals.toSorted((a, b) => b.score - a.score).slice(0, TRAINING_CLIPS.candidates);
  const clips = suppressByCores(best).map(({ box }) => box);
  const hot = clips.filter((clip) => hotspots.some((hotspot) => iou(clip, hotspot) > 0.5));
  const clean = clips.filter((clip) => isClean[cellAt(boxMiddle(clip))]);
  return [...[...hot, ...hotspots].slice(0, TRAINING_CLIPS.hotspots), ...clean.slice(0, TRAINING_CLIPS.clean)];
}

/** L2 regularisation: β / 2 times the squared weights of classification and regression. */
function penalty({ tf, weights }: Layers): Scalar {
  const squares = Object.keys(OUTPUTS).map((layer) => tf.sum<Scalar>(tf.square(weights[`${layer}_kernel`])));
  return tf.mul(tf.addN(squares), BETA / 2);
}

const network: RegionNetwork = {
  shapes: withBiases({
    ...EXTRACTOR_KERNELS,
    proposal: [3, 3, CHANNELS, CHANNELS],
    proposed_class: [CHANNELS, ANCHORS_PER_PLACE],
    proposed_box: [CHANNELS, 4 * ANCHORS_PER_PLACE],
    ...REFINEMENT_KERNELS,
  }),
  outputs: OUTPUTS,
  maxSteps: 3000,

  trainingLoss(layers, mosaic) {
    const { tf } = layers;
    const features = extractFeatures(layers, mosaic.image);
    const proposed = propose(layers, features);
    const detections = anchors().detections(proposed);
    const clips = trainingClips(detections, mosaic);
    const first = boxLoss(tf, proposed, anchors(), mosaic, CROSS_ENTROPY);
    const second = boxLoss(tf, refine(layers, features, clips), new AnchorBoxes(clips), mosaic, CROSS_ENTROPY);
    return { loss: tf.addN([first, tf.mul<Scalar>(second, REFINEMENT_WEIGHT), penalty(layers)]), detections };
  },

  detect(layers, image, within) {
    const features = extractFeatures(layers, image);
    const all = anchors().detections(propose(layers, features));
    const proposals = suppressByCores(all.filter(({ box }) => holdsPoint(within, boxMiddle(box))));
    const chosen = proposals.filter(({ score }) => score >= REFINED.minScore).slice(0, REFINED.max);
    // Unrefined proposals keep their order at a score below `minScore`, so that a site always has a score.
    const dropped = proposals.slice(chosen.length).map(({ box, score }) => ({ box, score: score * REFINED.minScore }));
    if (chosen.length === 0) return dropped;
    const refined = refine(
      layers,
      features,
      chosen.map(({ box }) => box),
    );
    const [logits, codes] = [refined.logits.dataSync(), refined.codes.dataSync()];
    const kept = chosen.map(({ box, score }, i) => ({
      box: decodeBox(codes, i, box),
      score: Math.sqrt(score * sigmoid(logits[i])),
    }));
    return [...suppressByCores(kept), ...dropped];
  },
};

/** R-HSD: one network proposes clips in a whole region, and a second refines them (Chen et al.). */
export const regionProposal = regionDetector(
  'region-proposal',
  'A network that proposes clips in a whole region, and a second that refines them (R-HSD, Chen et al.).',
  network,
);
