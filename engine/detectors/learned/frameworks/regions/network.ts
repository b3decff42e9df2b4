// What a region network must provide. Its input images, training and scans are the same for all.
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
  /** The weights' shapes, which must include a layer `stem`. */
  readonly shapes: Shapes;
  /** The layers that give outputs, each with the value that they should start near. */
  readonly outputs: Readonly<Record<string, number>>;
  /** The limit on training steps, at an effort of 1. */
  readonly maxSteps: number;
  /** Also returns the places that the network would flag, in any order, for hard-example mining. */
  trainingLoss(layers: Layers, mosaic: Mosaic): { loss: Scalar; detections: readonly Detection[] };
  /** The detections whose middles lie in `within`, after non-maximum suppression. */
  detect(layers: Layers, image: Float32Array, within: Box): Detection[];
}

/** Nearly every anchor is clean. Starting from 1 % keeps their loss from swamping the first steps. */
export const PRIOR_LOGIT = Math.log(0.01 / 0.99);
