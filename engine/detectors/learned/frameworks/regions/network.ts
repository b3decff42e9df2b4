// What a region network must do. Pictures, training and scans are the same for all.
import type { Scalar } from '@tensorflow/tfjs-core';
import type { Box } from '../../../../base/geometry/box.js';
import type { Shapes } from '../../../../ml/index.js';
import type { Truth } from './box-loss.js';
import type { Detection } from './boxes.js';
import type { Layers } from './layers.js';

export interface Scene extends Truth {
  readonly picture: Float32Array;
}

export interface RegionNetwork {
  /** With a layer `stem`. */
  readonly shapes: Shapes;
  /** The layers that give outputs, each with the value that they should start near. */
  readonly outputs: Readonly<Record<string, number>>;
  /** Of training, at an effort of 1. */
  readonly mostSteps: number;
  /** `suspects` are the places that it would flag, in any order. */
  study(layers: Layers, scene: Scene): { loss: Scalar; suspects: readonly Detection[] };
  /** Those whose middles lie in `within`, after suppression. */
  detect(layers: Layers, picture: Float32Array, within: Box): Detection[];
}

/** Nearly every anchor is clean. Starting from 1 % keeps their loss from swamping the first steps. */
export const RARE_LOGIT = Math.log(0.01 / 0.99);
