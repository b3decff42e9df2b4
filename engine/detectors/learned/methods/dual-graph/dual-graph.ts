import { boxAround } from '../../../../base/geometry/box.js';
import type { Spot } from '../../../../report/index.js';
import type { Detector } from '../../../detector.js';
import { modelCheck } from '../../learner.js';
import { learnedPlan } from '../../scan-setup.js';
import { fitDualGraph, tryCandidates } from './fit.js';
import {
  DEFAULTS,
  graphWindowSize,
  settingsSchema,
  SPACING,
  WindowGraph,
  type DualGraphSettings,
} from './window-graph.js';

interface Setup {
  readonly settings: DualGraphSettings;
  readonly pitchDbu: number;
  /** The model's threshold. Without a model, a spot that exceeds the limits is only a warning. */
  readonly threshold?: number;
}

const KIND = 'crowding';

/** Heavy edges and faces of a graph of the wires (Kahng, Park and Xu, SPIE 2006). */
export const dualGraph: Detector<Setup> = {
  name: 'dual-graph',
  summary: 'Crowded wiring, from the weights of a graph and its dual (Kahng et al.). A model is optional.',
  learner: { steps: [tryCandidates], fit: fitDualGraph, problemIn: modelCheck(settingsSchema, () => undefined) },
  isModelOptional: true,

  prepare({ model, scale, dbuNm }) {
    const pitchNm = model?.pitchNm ?? scale.pitchNm;
    const pitchDbu = pitchNm / dbuNm;
    return {
      setup: {
        settings: (model?.settings as DualGraphSettings | undefined) ?? DEFAULTS,
        pitchDbu,
        threshold: model?.threshold,
      },
      plan: learnedPlan({ pitchNm, dbuNm }, graphWindowSize(pitchDbu), SPACING * pitchNm),
    };
  },

  open({ settings, pitchDbu, threshold }) {
    const fails = (score: number): boolean => (threshold === undefined ? score > 0.5 : score >= threshold);
    const severity = threshold === undefined ? 'warning' : 'error';
    return {
      inspect(outlines, interest) {
        const graph = new WindowGraph(outlines, pitchDbu);
        return graph.spots(settings).flatMap((spot): Spot[] => {
          const { x, y, score, level } = spot;
          if ((!fails(score) && score <= interest.floor(KIND, spot)) || !graph.isDenseAt(spot, settings)) return [];
          interest.note(KIND, spot, score);
          return [
            {
              x,
              y,
              score,
              box: boxAround(spot, pitchDbu),
              kind: KIND,
              severity: fails(score) ? severity : undefined,
              detail: { level },
            },
          ];
        });
      },
    };
  },
};
