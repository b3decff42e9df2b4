// Turns a region network into a trainable detector. See docs/region-networks.md.
import { z } from 'zod';
import { loadTensorFlow, shapeMismatchIn, tensorsOf } from '../../../../ml/index.js';
import type { Detector } from '../../../detector.js';
import { inOneStep, modelCheck } from '../../learner.js';
import { learnedPlan, learnedSetup, learnedSpot, type LearnedSetup } from '../../scan-setup.js';
import { fitRegionNetwork } from './fit.js';
import { Layers } from './layers.js';
import type { RegionNetwork } from './network.js';
import { openWindowDetector, regionWindowSize } from './window-detector.js';

const settingsSchema = z.strictObject({
  cell_nm: z.number().min(1).max(1e6),
  /** Markers are at least this far apart. */
  spacing_nm: z.number().positive(),
});
type Setup = LearnedSetup<z.infer<typeof settingsSchema>>;

export function regionDetector(name: string, summary: string, network: RegionNetwork): Detector<Setup> {
  return {
    name,
    summary,
    learner: {
      ...inOneStep((set, tools) => fitRegionNetwork(network, set, tools)),
      problemIn: modelCheck(settingsSchema, (weights) => shapeMismatchIn(network.shapes, weights)),
    },

    prepare(layer) {
      const setup: Setup = learnedSetup(layer, name);
      const { cell_nm, spacing_nm } = setup.settings;
      return { setup, plan: learnedPlan(setup, regionWindowSize(cell_nm / layer.dbuNm), spacing_nm) };
    },

    async open(setup) {
      const tf = await loadTensorFlow(setup.backend === 'gpu' ? 'gpu' : 'wasm');
      const layers = new Layers(tf, tensorsOf(tf, network.shapes, setup.weights));
      const find = openWindowDetector(network, layers, setup.settings.cell_nm / setup.dbuNm);
      return {
        inspect: (outlines, interest) =>
          find(outlines).flatMap(({ box, score }) => learnedSpot(setup, interest, box, score)),
        close: () => tf.dispose(layers.weights),
      };
    },
  };
}
