// What a region network must do. Pictures, training and scans are the same for all.
import type { Scalar } from '@tensorflow/tfjs-core';
import type { Box } from '../../../../base/geometry/box.js';
import type { Shapes } from '../../../../ml/index.js';
import type { Targets } from './box-loss.js';
import type { Detection } from './boxes.js';
import type { Layers } from './layers.js';

export interface Mosaic extends Targets {
  readonly image: Float32Array;
}

export interface RegionNetwork {
  /** With a layer `stem`. */
  readonly shapes: Shapes;
  /** The layers that give outputs, each with the value that they should start near. */
  readonly outputs: Readonly<Record<string, number>>;
  /** Of training, at an effort of 1. */
  readonly maxSteps: number;
  /** `detections` are the places that it would flag, in any order. */
  trainingLoss(layers: Layers, mosaic: Mosaic): { loss: Scalar; detections: readonly Detection[] };
  /** Those whose middles lie in `within`, after suppression. */
  detect(layers: Layers, image: Float32Array, within: Box): Detection[];
}

/** Nearly every anchor is clean. Starting from 1 % keeps their loss from swamping the first steps. */
export const PRIOR_LOGIT = Math.log(0.01 / 0.99);
