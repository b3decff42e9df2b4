import { z } from 'zod';
import { boxAround, boxMiddle, type Point } from '../../geometry/box.js';
import { misfitOf } from '../../learning/network-weights.js';
import { loadTensorFlow } from '../../learning/tensorflow.js';
import type { Detector } from '../detector.js';
import { learnedPlan, learnedSetup, learnedSpot, modelCheck, type LearnedSetup } from '../learned.js';
import { featureTensor } from './feature-tensor.js';
import { CENTRED_ONLY, DCT_STEPS, fitDctCnn, METHODS } from './fit.js';
import { openNetwork, SHAPES } from './network.js';

const settingsSchema = z.strictObject({
  clip_nm: z.number().min(10).max(1e6),
  method: z.string(),
  off_centre: z.boolean().optional(),
});
type Setup = LearnedSetup<z.infer<typeof settingsSchema>>;

/** A scan steps by half a clip, and a window holds this many steps each way. */
const STEPS_PER_CORE = 8;

const faultIn = modelCheck(settingsSchema, (weights) => misfitOf(SHAPES, weights));

/** A convolutional network on the block DCT of a clip (Yang et al., IEEE TCAD 2019). */
export const dctCnn: Detector<Setup> = {
  name: 'dct-cnn',
  summary: 'A network on the DCT of each clip, with biased learning (Yang et al.). Best on given sites.',
  learner: { methods: METHODS, steps: DCT_STEPS, fit: fitDctCnn, faultIn },

  prepare(layer) {
    const setup: Setup = learnedSetup(layer, 'dct-cnn');
    const { clip_nm, off_centre } = setup.settings;
    const stepDbu = Math.ceil(clip_nm / 2 / layer.dbuNm - 1e-6);
    const frame = { coreDbu: STEPS_PER_CORE * stepDbu, haloDbu: stepDbu + 1 };
    // The eight clips around a flagged one show the same place.
    const plan = { ...learnedPlan(setup, frame, 0.75 * clip_nm), centresOnSites: true };
    return { setup, plan, areaWarning: off_centre ? undefined : CENTRED_ONLY };
  },

  async open(setup, { coreDbu, haloDbu }) {
    const network = openNetwork(await loadTensorFlow(setup.backend), setup.weights);
    const half = setup.settings.clip_nm / 2 / setup.dbuNm;
    const along = Array.from({ length: STEPS_PER_CORE }, (_, i) => haloDbu + ((i + 0.5) * coreDbu) / STEPS_PER_CORE);
    const grid: Point[] = along.flatMap((y) => along.map((x) => ({ x, y })));
    return {
      inspect(outlines, interest) {
        const clips = (interest.wantsFaults ? grid : interest.probes.map(boxMiddle))
          .map((middle) => boxAround(middle, half))
          .map((box) => ({ box, tensor: featureTensor(outlines, box) }))
          .filter(({ tensor }) => tensor.some((value) => Math.abs(value) > 1e-6));
        const scores = network(clips.map(({ tensor }) => tensor));
        return clips.flatMap(({ box }, i) => learnedSpot(setup, interest, box, scores[i]));
      },
      close: () => network.dispose(),
    };
  },
};
