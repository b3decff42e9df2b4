// The second stage, which classifies and regresses each proposed clip again, and the suppression of clips by their
// cores.
import type { Tensor2D, Tensor4D } from '@tensorflow/tfjs-core';
import type { Box } from '../../../../base/geometry/box.js';
import type { Shapes } from '../../../../ml/index.js';
import type { BoxOutputs } from '../../frameworks/regions/anchor-boxes.js';
import { resized, suppress, type Detection } from '../../frameworks/regions/boxes.js';
import type { Layers } from '../../frameworks/regions/layers.js';
import { CHANNELS, kernelsOfA, moduleA } from './inception.js';
import { BINS, poolRegions } from './roi-pooling.js';

const MODULES = ['refine1', 'refine2', 'refine3'];
const SQUEEZED = 8;
const UNITS = 32;
/** A clip's region of interest is this much larger than the clip. The smallest then has a cell for each bin. */
const CONTEXT = 1.75;

export const REFINEMENT_KERNELS: Shapes = {
  ...Object.fromEntries(MODULES.flatMap((name) => Object.entries(kernelsOfA(name)))),
  squeeze: [1, 1, CHANNELS, SQUEEZED],
  hidden: [BINS ** 2 * SQUEEZED, UNITS],
  refined_class: [UNITS, 1],
  refined_box: [UNITS, 4],
};

export function refine(layers: Layers, features: Tensor4D, clips: readonly Box[]): BoxOutputs {
  const regions = clips.map((clip) => resized(clip, CONTEXT));
  const mixed = MODULES.reduce((x, name) => moduleA(layers, x, name), poolRegions(layers.tf, features, regions));
  const flat: Tensor2D = layers.tf.reshape(layers.convolve(mixed, 'squeeze', 'linear'), [clips.length, -1]);
  const hidden = layers.dense(flat, 'hidden', 'relu');
  return { logits: layers.dense(hidden, 'refined_class'), codes: layers.dense(hidden, 'refined_box') };
}

/** A clip's core is this share of each side. */
const CORE = 0.5;
const SUPPRESSED_ABOVE = 0.3;

/** Hotspot non-maximum suppression, best first. Clips that overlap both stay if their cores lie at different places. */
export function suppressByCores(clips: readonly Detection[]): Detection[] {
  return suppress(clips, SUPPRESSED_ABOVE, CORE);
}
