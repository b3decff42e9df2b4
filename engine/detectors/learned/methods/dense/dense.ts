import { boxAround } from '../../../../base/geometry/box.js';
import { anchorsOfWindow, isSoundForest, posesOf, weightCount, type AnchorGrid } from '../../../../ml/index.js';
import type { Detector } from '../../../detector.js';
import { modelCheck } from '../../learner.js';
import { LEARNED_KIND, learnedPlan, learnedSetup, learnedSpot, type LearnedSetup } from '../../scan-setup.js';
import { denseAsOnnx } from './as-onnx.js';
import { DENSE_STEPS, fitDense } from './fit.js';
import { DenseScorer } from './scorer.js';
import { gridOf, settingsSchema, type DenseSettings } from './settings.js';

interface Setup extends LearnedSetup<DenseSettings> {
  readonly grid: AnchorGrid;
}

const problemIn = modelCheck(
  settingsSchema,
  (weights, { pixels, scouts, scout_units, member_units, forest_floors }) => {
    const fits = (name: string, units: number[]): boolean =>
      weights[name]?.length === weightCount([pixels ** 2, ...units]);
    for (let i = 0; i < scouts; i++) if (!fits(`scout${i}`, scout_units)) return `scout${i} does not fit the settings`;
    for (const i of forest_floors.keys()) {
      if (!fits(`network${i}`, member_units)) return `network${i} does not fit the settings`;
      if (!isSoundForest(weights[`forest${i}`] ?? new Float32Array(0), pixels ** 2)) return `forest${i} is broken`;
    }
    return undefined;
  },
);

/** Scores an image at every corner of the shapes, and at points along their edges. See docs/dense.md. */
export const dense: Detector<Setup> = {
  name: 'dense',
  summary: 'Networks and forests that look from every corner of the shapes. The default for engine train.',
  learner: { steps: DENSE_STEPS, fit: fitDense, problemIn, asOnnx: denseAsOnnx },

  prepare(layer) {
    const setup = learnedSetup<DenseSettings>(layer, 'dense');
    const { settings, pitchNm } = setup;
    const grid = gridOf(settings, pitchNm, layer.dbuNm);
    const { coreDbu, haloDbu } = grid;
    return { setup: { ...setup, grid }, plan: learnedPlan(setup, { coreDbu, haloDbu }, settings.spacing_nm) };
  },

  async open(setup) {
    const { settings, weights, grid, dbuNm } = setup;
    const scorer = await DenseScorer.open(setup.backend, settings, weights, dbuNm);
    return {
      async inspect(outlines, interest) {
        const anchors = anchorsOfWindow(outlines, grid).filter(
          (anchor) => interest.wantsFaults || interest.floor(LEARNED_KIND, anchor) < Infinity,
        );
        const scores = await scorer.scores(outlines, anchors.flatMap(posesOf));
        return anchors.flatMap((anchor, i) => {
          const score = Math.max(scores[2 * i], scores[2 * i + 1]);
          return learnedSpot(setup, interest, boxAround(anchor, setup.pitchNm / dbuNm), score);
        });
      },
      close: () => scorer.close(),
    };
  },
};
