// The loss of classification and regression, which every stage of both networks has.
import type { Scalar } from '@tensorflow/tfjs-core';
import type { Box } from '../../../../base/geometry/box.js';
import type { Tf } from '../../../../ml/index.js';
import { IGNORED, NEGATIVE, type AnchorBoxes, type BoxOutputs } from './anchor-boxes.js';
import { encodeBox } from './boxes.js';
import { focal, LossSum, smoothL1 } from './losses.js';

export interface Targets {
  readonly hotspots: readonly Box[];
  /** 1 for each cell of the image that may be trained on as clean. */
  readonly isClean: Uint8Array;
}

interface Weighting {
  /** The weight of a positive. A negative has 1 − α. */
  readonly alpha: number;
  readonly gamma: number;
}

/** Focal loss on the classes and smooth L1 on the positives' codes, divided by the number of positives. */
export function boxLoss(
  tf: Tf,
  outputs: BoxOutputs,
  anchors: AnchorBoxes,
  { hotspots, isClean }: Targets,
  { alpha, gamma }: Weighting,
): Scalar {
  const [logits, codes] = [new LossSum(outputs.logits), new LossSum(outputs.codes)];
  const matches = anchors.match(hotspots, isClean);
  const positives = matches.reduce((count, match) => count + (match >= 0 ? 1 : 0), 0);
  const share = 1 / Math.max(1, positives);
  matches.forEach((match, anchor) => {
    if (match === IGNORED) return;
    const isPositive = match !== NEGATIVE;
    logits.add(anchor, share * (isPositive ? alpha : 1 - alpha), focal(logits.outputs[anchor], isPositive, gamma));
    if (!isPositive) return;
    encodeBox(hotspots[match], anchors.boxes[anchor]).forEach((code, i) =>
      codes.add(4 * anchor + i, share, smoothL1(codes.outputs[4 * anchor + i] - code)),
    );
  });
  return tf.add(logits.total(tf), codes.total(tf));
}
